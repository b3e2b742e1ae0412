import { isAbsolute, resolve } from "node:path";
import * as z from "zod";
import { withSlashes } from "../../store/names.js";
import { oneLine } from "../../text/characters.js";
import { locate, type Place } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { findEntries, placesFor, shownPath, statTarget } from "../../workspace/find/entries.js";
import { Glob, splitGlob } from "../../workspace/find/glob.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";
import { ignoredHint, skipFor } from "./ignored.js";

export const glob = tool({
  name: "Glob",
  description: "Finds files by a pattern such as **/*.ts, sorted. Like Grep, it obeys .gitignore.",
  input: z.object({
    pattern: z.string().min(1),
    path: z.string().optional(),
    includeIgnored: z.boolean().optional(),
    offset,
  }),
  op: "list",
  annotations: READS,
  paths: "absolute",

  async run({ pattern, path, includeIgnored, offset }, call): Promise<string[]> {
    const { folders, rest } = await startOf(call, withSlashes(pattern), path);
    const wanted = rest.endsWith("/") ? "folder" : "file";
    const options = { glob: new Glob(rest.replace(/\/$/, ""), call.signal), skip: skipFor(includeIgnored) };
    const paths: string[] = [];
    for (const folder of folders) {
      for (const entry of await findEntries(call, folder, options)) {
        const kind = entry.kind === "link" ? (await statTarget(call, entry.path))?.kind : entry.kind;
        if (kind === wanted) paths.push(shownPath(folder, entry.path));
      }
    }
    if (paths.length === 0) {
      const depthHint = pattern.includes("**") ? "" : " Start the pattern with **/ to look in every folder.";
      const hints = (depthHint + ignoredHint(includeIgnored)).trim();
      if (hints) call.notices.push(hints);
    }
    return Page.of(call, paths.sort(), { offset, noun: "path", asLines: true });
  },

  show: (paths) => paths.map(oneLine).join("\n") || "No files found.",
});

/** A pattern that is absolute, or that climbs, names its own folder. */
async function startOf(call: Call, pattern: string, path?: string): Promise<{ folders: Place[]; rest: string }> {
  const root = call.workspace.roots.find((root) => pattern.startsWith(`${withSlashes(root)}/`));
  // A root's own name may hold signs that mean something in a glob.
  if (root) return { folders: await placesFor(call, root), rest: pattern.slice(root.length + 1) };
  const [base, rest] = splitGlob(pattern);
  if (isAbsolute(base) || base.startsWith("~/")) return { folders: [await locate(call, base, "read")], rest };
  const folders = await placesFor(call, path);
  if (!base.split("/").includes("..")) return { folders, rest: pattern };
  return { folders: await Promise.all(folders.map(({ shown }) => locate(call, resolve(shown, base), "read"))), rest };
}
