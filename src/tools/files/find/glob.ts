import { isAbsolute, resolve } from "node:path";
import * as z from "zod";
import { withSlashes } from "../../../store/names.js";
import { oneLine } from "../../../text/characters.js";
import { locate, type Place } from "../../../workspace/access/locate.js";
import type { Call } from "../../../workspace/call.js";
import { findEntries, placesFor, shownPath, statTarget } from "../../../workspace/find/entries.js";
import { splitGlob } from "../../../workspace/find/glob.js";
import { Page } from "../../page.js";
import { offset, READS, tool } from "../../tool.js";
import { globFilters, globs } from "./filters.js";
import { explainGlob } from "./misses.js";
import { notePassedOver } from "./passed-over.js";

export const glob = tool({
  name: "Glob",
  description: "Finds files by a pattern such as **/*.ts, sorted. Like Grep, it obeys .gitignore.",
  input: z.object({
    pattern: z.string().min(1),
    path: z.string().optional(),
    includeIgnored: z.boolean().optional(),
    offset,
    limit: z.int().min(0).optional(),
    caseInsensitive: z.boolean().optional(),
    exclude: globs.optional(),
  }),
  unlisted: ["limit", "caseInsensitive", "exclude"],
  op: "list",
  annotations: READS,
  paths: "absolute",

  async run({ pattern, path, offset, limit, ...choice }, call): Promise<string[]> {
    const { folders, rest } = await startOf(call, withSlashes(pattern), path);
    const wanted = rest.endsWith("/") ? "folder" : "file";
    const options = globFilters(call, rest.replace(/\/$/, ""), choice);
    const paths: string[] = [];
    for (const folder of folders) {
      for (const entry of await findEntries(call, folder, options)) {
        const kind = entry.kind === "link" ? (await statTarget(call, entry.path))?.kind : entry.kind;
        if (kind === wanted) paths.push(shownPath(folder, entry.path));
      }
    }
    await notePassedOver(call, { wants: "names", isEmpty: paths.length === 0 });
    if (paths.length === 0 && !choice.exclude) await explainGlob(call, folders, rest, options.skip);
    return Page.of(call, paths.sort(), { offset, limit: limit || undefined, noun: "path", asLines: true });
  },

  show: (paths) => paths.map(oneLine).join("\n") || "No files found.",
});

/** A pattern that is absolute, or that climbs, names its own folder. */
async function startOf(call: Call, pattern: string, path?: string): Promise<{ folders: Place[]; rest: string }> {
  const root = call.workspace.roots.find((root) => pattern.startsWith(`${withSlashes(root)}/`));
  // A root's own name may hold signs that mean something in a glob.
  if (root) return { folders: await placesFor(call, root), rest: pattern.slice(root.length + 1) };
  const [base, rest] = splitGlob(pattern);
  if (isAbsolute(base) || /^(?:~|file:)\//.test(base)) return { folders: [await locate(call, base, "read")], rest };
  const folders = await placesFor(call, path);
  if (!base.split("/").includes("..")) return { folders, rest: pattern };
  return { folders: await Promise.all(folders.map(({ shown }) => locate(call, resolve(shown, base), "read"))), rest };
}
