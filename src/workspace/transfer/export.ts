import { dirname, join } from "node:path";
import { hasCode, PinfoldError } from "../../errors.js";
import { pace } from "../../threads/pace.js";
import { locate } from "../access/locate.js";
import { makeFolders, pathFrom } from "../access/roots.js";
import type { Call } from "../call.js";
import { newChangeId } from "../change/id.js";
import { modeOfCopy } from "../change/item.js";
import { checkFolder } from "../files/read.js";
import { refuseOverlap, type Transfer, type Transferred } from "./ends.js";
import { listTree } from "./inventory.js";

/** In plain, to a folder that is new or empty. Agents may go on meanwhile: each file is copied as it was at one time. */
export async function exportFolder(call: Call, { disk, tally, ...ends }: Transfer): Promise<Transferred> {
  const { store, guarded } = call.workspace;
  const top = await locate(call, ends.stored, "read");
  const local = await disk.realPath(ends.local);
  refuseOverlap(call, local, top.path);
  await checkFolder(call, top);
  const { entries, problems } = await listTree(store.files, top.path, guarded, call.signal);
  await makeFolders(disk, local);
  if ((await disk.stat(local))?.kind !== "folder" || (await disk.list(local)).length > 0) {
    throw new PinfoldError(
      "exists",
      `${local} is not an empty folder. Name a new one, so that nothing is overwritten.`,
    );
  }

  const report: Transferred = { files: 0, bytes: 0, problems };
  const folders = [dirname(local), local];
  async function copyOut(from: string, to: string): Promise<void> {
    const stat = await store.files.stat(from);
    if (stat?.kind === "link") return disk.makeLink(to, stat.target ?? "");
    if (stat?.kind === "folder") {
      folders.push(to);
      return disk.makeFolder(to, { mode: modeOfCopy(stat) });
    }
    const file = await store.files.open(from);
    const guard = { changeId: newChangeId(), version: undefined };
    await disk.write(to, file, { mode: modeOfCopy(file.stat) }, guard).finally(() => file.close());
    report.files++;
    report.bytes += file.size;
  }
  for (const [done, { path }] of entries.entries()) {
    await pace(call.signal);
    tally("entries", done, entries.length);
    await copyOut(path, join(local, pathFrom(top.path, path))).catch((error) => {
      if (!hasCode(error, "damaged", "locked", "denied", "conflict", "unsupported", "not_found")) throw error;
      problems.push(error.message);
    });
  }
  await disk.flush(folders);
  call.record.bytes = report.bytes;
  return report;
}
