import { join } from "node:path";
import { PinfoldError } from "../../errors.js";
import { missing, notAFolder } from "../../store/errors.js";
import { sameNode } from "../../store/records/steps.js";
import { pace } from "../../threads/pace.js";
import { locate } from "../access/locate.js";
import { pathFrom } from "../access/roots.js";
import type { Call } from "../call.js";
import { change } from "../change/index.js";
import { EMPTY, type Item, modeOfCopy, nodeOf, storedItem } from "../change/item.js";
import type { Plan } from "../change/plan.js";
import { refuseOverlap, type Transfer, type Transferred } from "./ends.js";
import { listTree } from "./inventory.js";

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
