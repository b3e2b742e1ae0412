import { join } from "node:path";
import * as z from "zod";
import type { Entry } from "../../store/store.js";
import { oneLine } from "../../text/characters.js";
import { pace } from "../../threads/pace.js";
import { locate } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { listFolder } from "../../workspace/files/read.js";
import { statTarget } from "../../workspace/find/entries.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";
import { AS_TEXT } from "./structured.js";

const UNITS = ["B", "KB", "MB", "GB", "TB"];

const labelled = ({ kind, name }: Entry): string => `${kind === "folder" ? "[DIR]" : "[FILE]"} ${oneLine(name)}`;

export const listDirectory = tool({
  name: "list_directory",
  description: "Lists a folder's entries, each marked [DIR] or [FILE].",
  input: z.object({ path: z.string(), offset }),
  op: "list",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run({ path, offset }, call): Promise<string> {
    const entries = await listFolder(call, await locate(call, path, "read"));
    return Page.of(call, entries.map(labelled), { offset, noun: "name", asLines: true }).join("\n");
  },
});

export const listDirectoryWithSizes = tool({
  name: "list_directory_with_sizes",
  description: "Lists a folder's entries with their sizes, and the totals.",
  input: z.object({ path: z.string(), sortBy: z.enum(["name", "size"]).optional(), offset }),
  op: "list",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run({ path, sortBy, offset }, call): Promise<string> {
    const folder = await locate(call, path, "read");
    const entries: (Entry & { size: number })[] = [];
    for (const entry of await listFolder(call, folder)) {
      entries.push({ ...entry, size: await sizeOf(call, join(folder.path, entry.name), entry) });
    }
    entries.sort(sortBy === "size" ? (a, b) => b.size - a.size : (a, b) => a.name.localeCompare(b.name));
    const rows = entries.map(
      ({ kind, name, size }) =>
        `${labelled({ kind, name: name.padEnd(30) })} ${kind === "folder" ? "" : spellSize(size).padStart(10)}`,
    );
    const folders = entries.filter(({ kind }) => kind === "folder").length;
    return [
      ...Page.of(call, rows, { offset, noun: "name", asLines: true }),
      "",
      `Total: ${entries.length - folders} files, ${folders} directories`,
      `Combined size: ${spellSize(entries.reduce((sum, { size }) => sum + size, 0))}`,
    ].join("\n");
  },
});

async function sizeOf(call: Call, path: string, { kind }: Entry): Promise<number> {
  await pace(call.signal);
  const stat = kind === "link" ? statTarget(call, path) : call.workspace.store.files.stat(path);
  return (await stat.catch(() => undefined))?.size ?? 0;
}

/** As the reference server spells it. */
function spellSize(bytes: number): string {
  const power = UNITS.findLastIndex((_, power) => bytes >= 1024 ** power);
  return power <= 0 ? `${bytes} B` : `${(bytes / 1024 ** power).toFixed(2)} ${UNITS[power]}`;
}
