// Copying a folder of this machine into the store, and out of it.
import { dirname, join } from "node:path";
import { hasCode, PinfoldError } from "../errors.js";
import { missing, notAFolder } from "../store/errors.js";
import { overlap } from "../store/paths.js";
import { sameNode } from "../store/records/steps.js";
import type { Files } from "../store/store.js";
import { pace } from "../threads/pace.js";
import type { Call } from "./call.js";
import { change, newChangeId } from "./change/index.js";
import { EMPTY, type Item, modeOfCopy, nodeOf, storedItem } from "./change/item.js";
import type { Plan } from "./change/plan.js";
import { locate } from "./locate.js";
import { checkFolder } from "./read.js";
import { makeFolders, pathFrom } from "./roots.js";
import { listTree, type Tally } from "./tree.js";

export interface Transfer {
  /** This machine's own files. */
  disk: Files;
  /** A folder among those. */
  local: string;
  /** A folder in the workspace. */
  stored: string;
  tally: Tally;
}

export interface Transferred {
  files: number;
  bytes: number;
  /** What was left out, and why. */
  problems: string[];
}

/** One change, so it happens wholly or not at all, and can be undone. What is already the same is passed over. */
export async function importFolder(call: Call, transfer: Transfer, overwrite: boolean): Promise<Transferred> {
  const { settings, store } = call.workspace;
  const disk = store.encryption?.around(transfer.disk) ?? transfer.disk;
  const { path: top } = await locate(call, transfer.stored, "write");
  const local = await disk.realPath(transfer.local);
  refuseOverlap(call, local, top);
  const kind = (await disk.stat(local))?.kind;
  if (kind !== "folder") throw kind ? notAFolder(local) : missing(local, "Directory");
  // The config file holds passwords, and inside the store nothing would guard it.
  const own = await Promise.all([settings.state, ...settings.guarded].map((path) => disk.realPath(path)));
  const { entries, problems } = await listTree(disk, local, own, call.signal);

  return change(call, { action: "create", path: top }, async (plan) => {
    const report: Transferred = { files: 0, bytes: 0, problems: [...problems] };
    let written = 0;
    await planEntry(plan, top, { kind: "folder", body: EMPTY }, false);
    for (const [done, { path }] of entries.entries()) {
      await pace(call.signal);
      transfer.tally("entries compared", done, entries.length);
      const item = await storedItem({ ...plan.session, files: disk }, path);
      if (!item || item.kind === "other") {
        report.problems.push(`${path} is a pipe, socket or device, or its name is not valid UTF-8.`);
        continue;
      }
      const copy = { ...item, mode: modeOfCopy(item), owner: undefined };
      if (!(await planEntry(plan, join(top, pathFrom(local, path)), copy, overwrite)) || item.kind !== "file") continue;
      report.files++;
      report.bytes += item.body.size;
      // The plan has hashed it, so the next to open it is the commit.
      const { open } = item.body;
      item.body.open = () => open().finally(() => transfer.tally("files", written++, report.files));
    }
    call.record.bytes = report.bytes;
    return report;
  });
}

/** Returns whether anything has to change. */
async function planEntry(plan: Plan, path: string, item: Item, overwrite: boolean): Promise<boolean> {
  const { session, draft, call } = plan;
  const before = await draft.look(path);
  if (before) {
    if (sameNode(await nodeOf(session, before, call.signal), await nodeOf(session, item, call.signal))) return false;
    if (!overwrite) {
      throw new PinfoldError("exists", `${path} is already there, and differs. Nothing was imported. Add --overwrite.`);
    }
    if (before.kind !== "file" || item.kind !== "file") await plan.remove(path);
  }
  await plan.put(path, item);
  return true;
}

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

function refuseOverlap({ workspace }: Call, local: string, stored: string): void {
  if (workspace.settings.store || !overlap(local, stored)) return;
  const message = `${local} and ${stored} are the same, or one holds the other. Name another folder, or another --root.`;
  throw new PinfoldError("invalid", message);
}
