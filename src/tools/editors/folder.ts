import { oneLine } from "../../text/characters.js";
import type { Place } from "../../workspace/access/locate.js";
import { pathFrom } from "../../workspace/access/roots.js";
import type { Call } from "../../workspace/call.js";
import { type Found, walk } from "../../workspace/files/walk.js";

const DEPTH = 2;

/** The text editor's view of a folder. It names hidden folders, such as .git, but does not enter them. */
export async function showFolder(call: Call, { path: top, shown }: Place): Promise<string> {
  const { caller, workspace, signal } = call;
  const select = (entries: Found[], folder: string): Found[] =>
    pathFrom(top, folder).startsWith(".") ? [] : entries.filter(({ path, kind }) => caller.policy.shows(path, kind));
  const names: string[] = [];
  for await (const entries of walk(workspace.store.files, top, { select, maxDepth: DEPTH, signal })) {
    for (const { path, kind } of entries) names.push(oneLine(pathFrom(top, path)) + (kind === "folder" ? "/" : ""));
  }
  if (names.length === 0) return `The directory ${shown} is empty.`;
  return `The directory ${shown}, ${DEPTH} levels deep:\n${names.sort().join("\n")}`;
}
