import { isAbsolute, resolve } from "node:path";
import * as z from "zod";
import { withSlashes } from "../../../store/names.js";
import { isWithin } from "../../../store/paths.js";
import { oneLine } from "../../../text/characters.js";
import { escapeRegExp } from "../../../text/patterns/wildcards.js";
import { locate, type Place } from "../../../workspace/access/locate.js";
import type { Call } from "../../../workspace/call.js";
import { findEntries, placesFor, shownPath, statTarget } from "../../../workspace/find/entries.js";
import { splitGlob } from "../../../workspace/find/glob.js";
import { Page } from "../../page.js";
import { offset, READS, tool } from "../../tool.js";
import { globFilters } from "./filters.js";
import { globs } from "./glob-lists.js";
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
    const starts = await startsOf(call, withSlashes(pattern), path);
    const wanted = withSlashes(pattern).endsWith("/") ? "folder" : "file";
    const searches = starts.map((start) => ({
      ...start,
      options: globFilters(call, start.folder, start.rest.replace(/\/$/, ""), choice),
    }));
    const paths = new Set<string>();
    for (const { folder, options } of searches) {
      for (const entry of await findEntries(call, folder, options)) {
        const kind = entry.kind === "link" ? (await statTarget(call, entry.path))?.kind : entry.kind;
        if (kind === wanted) paths.add(shownPath(folder, entry.path));
      }
    }
    const sorted = [...paths].sort();
    if (path && isAbsolute(path) && isAbsolute(pattern) && sorted.some((found) => !isWithin(found, resolve(path)))) {
      call.notices.push("Ignored path, since the pattern is absolute.");
    }
    await notePassedOver(call, { wants: "names", isEmpty: paths.size === 0 });
    const [first] = searches;
    if (paths.size === 0 && first) {
      const folders = starts.filter(({ rest }) => rest === first.rest).map(({ folder }) => folder);
      await explainGlob(call, folders, first.rest, first.options);
    }
    return Page.of(call, sorted, { offset, limit: limit || undefined, noun: "path", asLines: true });
  },

  show: (paths) => paths.map(oneLine).join("\n") || "No files found.",
});

interface Start {
  folder: Place;
  /** The pattern as it reads from there. */
  rest: string;
}

/** A pattern that is absolute, or that climbs, names its own folder. A list of absolute ones may name several roots. */
async function startsOf(call: Call, pattern: string, path?: string): Promise<Start[]> {
  const starts: Start[] = [];
  for (const root of call.workspace.roots) {
    // A root's own name may hold signs that mean something in a glob.
    const rest = pattern.replace(new RegExp(`(?<=^|[\\s,;|{"])${escapeRegExp(withSlashes(root))}/`, "g"), "");
    if (rest !== pattern) starts.push({ folder: await locate(call, root, "read"), rest });
  }
  if (starts.length > 0) return starts;
  const [base, rest] = splitGlob(pattern);
  if (isAbsolute(base) || /^(?:~|file:)\//.test(base)) return [{ folder: await locate(call, base, "read"), rest }];
  const folders = await placesFor(call, path);
  if (!base.split("/").includes("..")) return folders.map((folder) => ({ folder, rest: pattern }));
  return Promise.all(
    folders.map(async ({ shown }) => ({ folder: await locate(call, resolve(shown, base), "read"), rest })),
  );
}
