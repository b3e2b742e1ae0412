import * as z from "zod";
import { oneLine } from "../../text/characters.js";
import { sortBy } from "../../text/order.js";
import { formatSize } from "../../text/quantities.js";
import { pace } from "../../threads/pace.js";
import { pathFrom } from "../../workspace/access/roots.js";
import type { Call } from "../../workspace/call.js";
import type { Found } from "../../workspace/files/walk.js";
import { findEntries, placesFor, shownPath } from "../../workspace/find/entries.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";
import { notePassedOver } from "./find/passed-over.js";

export const list = tool({
  name: "List",
  description: "Lists a folder's names, kinds and sizes.",
  input: z.object({
    path: z.string().optional(),
    depth: z.int().min(1).optional(),
    offset,
    limit: z.int().min(0).optional(),
  }),
  unlisted: ["limit"],
  op: "list",
  annotations: READS,
  paths: "absolute",

  async run({ path, depth = 1, offset, limit }, call): Promise<string> {
    const folders = await placesFor(call, path);
    const heading = `Directory: ${folders.map((folder) => folder.shown).join(", ")}`;
    const page = new Page<string>(call, {
      offset,
      limit: limit || undefined,
      noun: "name",
      asLines: true,
      reserve: heading.length,
    });
    for (const folder of folders) {
      const nameOf = ({ path, kind }: Found): string =>
        (folders.length > 1 ? shownPath(folder, path) : pathFrom(folder.path, path)) + (kind === "folder" ? "/" : "");
      const entries = await findEntries(call, folder, { skip: "nothing", maxDepth: depth });
      const named = entries.map((entry) => ({ entry, name: nameOf(entry) }));
      for (const { entry, name } of sortBy(named, (item) => item.name)) {
        if (page.wants(1)) page.add(`${oneLine(name)} (${await describe(call, entry)})`);
        else page.skip(1);
      }
    }
    await notePassedOver(call);
    return `${heading}\n${page.finish().join("\n") || (offset ? "No more names." : "It is empty.")}`;
  },
});

async function describe({ workspace, signal }: Call, { path, kind }: Found): Promise<string> {
  if (kind !== "file") return kind === "other" ? "pipe, socket or device" : kind;
  await pace(signal);
  const stat = await workspace.store.files.stat(path).catch(() => undefined);
  return stat ? `file, ${formatSize(stat.size)}` : "file";
}
