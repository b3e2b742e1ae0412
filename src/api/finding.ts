// The part of `agent.files` that looks for things.
import type { Stat } from "../store/store.js";
import { detached, linesOf } from "../text/lines/read.js";
import { sortBy } from "../text/order.js";
import { compilePattern } from "../text/patterns/regexp.js";
import { escapeRegExp } from "../text/patterns/wildcards.js";
import { grepFilters } from "../tools/files/find/filters.js";
import { locate } from "../workspace/access/locate.js";
import type { Call } from "../workspace/call.js";
import { statPlace } from "../workspace/files/read.js";
import { toFileStat } from "../workspace/files/stat.js";
import { findEntries, placesFor, shownPath, statTarget } from "../workspace/find/entries.js";
import { Glob } from "../workspace/find/glob.js";
import { grep } from "../workspace/find/grep/index.js";
import type { FileEntry, GrepLine, GrepOptions } from "./files.js";

export async function describeEntries(
  call: Call,
  path: string,
  { glob, depth = glob === undefined ? 1 : Number.POSITIVE_INFINITY }: { glob?: string | undefined; depth?: number },
): Promise<FileEntry[]> {
  const top = await locate(call, path, "read");
  if (depth < 1) return [toEntry(top.shown, await statPlace(call, top))];
  const matching = glob === undefined ? undefined : new Glob(glob, call.signal);
  const entries: FileEntry[] = [];
  for (const found of await findEntries(call, top, { glob: matching, maxDepth: depth, skip: "nothing" })) {
    call.signal.throwIfAborted();
    const own = await call.workspace.store.files.stat(found.path).catch(() => undefined);
    const stat = own?.kind === "link" ? await statTarget(call, found.path) : own;
    if (stat?.kind !== "file" && stat?.kind !== "folder") continue;
    entries.push({ ...toEntry(shownPath(top, found.path), stat), ...(own?.kind === "link" && { link: own.target }) });
  }
  return sortBy(entries, (entry) => entry.path);
}

function toEntry(path: string, stat: Stat): FileEntry {
  return { path, ...toFileStat(stat), created: new Date(stat.created).toISOString() };
}

export async function findLines(call: Call, pattern: string, options: GrepOptions): Promise<GrepLine[]> {
  const places = await placesFor(call, options.path);
  const source = options.literal ? escapeRegExp(pattern) : pattern;
  const query = { pattern: compilePattern(source, { caseInsensitive: options.caseInsensitive, everyScript: true }) };
  const filters = grepFilters(call, places, options.glob, { includeIgnored: options.includeIgnored });
  const found: GrepLine[] = [];
  for await (const { block, hits } of grep(call, places, query, filters)) {
    const lines = hits.length > 0 ? linesOf(block.text, block.terminator) : [];
    for (const hit of hits) {
      found.push({ path: block.shown, line: block.firstLine + hit, text: detached(lines[hit] ?? "") });
      if (found.length === options.limit) return found;
    }
  }
  return found;
}
