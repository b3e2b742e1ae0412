// Moving, copying, deleting, and making folders.

import { basename, join } from "node:path";
import { denied, hasCode, PinfoldError } from "../../errors.js";
import { errnoOf } from "../../store/disk/errno.js";
import { isWithin, overlap } from "../../store/paths.js";
import { count, formatSize } from "../../text/quantities.js";
import { locate, notFound, type Place, refuseFolderName } from "../access/locate.js";
import type { Call } from "../call.js";
import { change } from "../change/index.js";
import { EMPTY, type Item } from "../change/item.js";
import type { Plan } from "../change/plan.js";
import { warn, warnOfName, warnOfRenaming } from "../slips/index.js";

export interface Transfer {
  from: Place;
  to: Place;
}

export interface TransferOptions {
  /** Replaces a file with a file, or a folder with a folder. */
  overwrite?: boolean | undefined;
}

/** What is to be moved or copied, and what it replaces. */
interface Way {
  source: Item;
  target: Item | undefined;
}

/** A link is moved itself. */
export async function move(call: Call, source: string, target: string, options: TransferOptions): Promise<Transfer> {
  const from = await locate(call, source, "write", { keepLink: true });
  let to = await locate(call, target, "write", { keepLink: true });
  // A move may be meant to change only a name's spelling.
  if (to.path === from.path) to = await locate(call, target, "write", { keepLink: true, exact: true });
  refuseRoot(call, from, "moved");

  const attempt = (planIt: (plan: Plan) => Promise<void>): Promise<void> =>
    change(call, { action: "move", path: from.path, to: to.path }, async (plan) => {
      const way = await checkWay(plan, { from, to }, options);
      await noteWay(plan, { from, to }, way, from.path);
      if (way.target) await plan.remove(to.path);
      await planIt(plan);
    });
  await attempt((plan) => plan.move(from.path, to.path)).catch((error) => {
    if (!isAcrossDevices(error)) throw error;
    return attempt(async (plan) => {
      await plan.copy(from.path, to.path, { asOriginals: true });
      await plan.remove(from.path);
    });
  });
  return { from, to };
}

function isAcrossDevices(error: unknown): boolean {
  return hasCode(error, "unsupported") && errnoOf(error) === "EXDEV";
}

/** A link that is named is followed. Links inside a folder are copied as links. */
export async function copy(call: Call, source: string, target: string, options: TransferOptions): Promise<Transfer> {
  const from = await locate(call, source, "read");
  const to = await locate(call, target, "write");
  await change(call, { action: "copy", path: from.path, to: to.path }, async (plan) => {
    const way = await checkWay(plan, { from, to }, options);
    await noteWay(plan, { from, to }, way);
    if (way.source.kind === "file" && way.target?.kind === "file") return plan.write(to.path, way.source.body);
    if (way.target) await plan.remove(to.path);
    await plan.copy(from.path, to.path);
  });
  return { from, to };
}

async function checkWay(plan: Plan, { from, to }: Transfer, { overwrite }: TransferOptions): Promise<Way> {
  const [source, target] = [await existing(plan, from), await plan.draft.look(to.path)];
  const taken = (advice: string): PinfoldError =>
    new PinfoldError("exists", `Destination already exists: ${to.shown}\n${advice}`);
  if (target && (source.kind === "folder") !== (target.kind === "folder")) {
    throw target.kind === "folder"
      ? taken(`It is a directory. Give the whole new path, such as ${inside({ from, to })}.`)
      : taken("It is not a directory, so a directory cannot replace it. Use another name.");
  }
  if (target?.kind === "folder" && !overwrite) {
    throw taken(
      `It is a directory. To go inside it, give the whole new path: ${inside({ from, to })}\nTo replace it with all that is in it, set overwrite.`,
    );
  }
  if (target && !overwrite) throw taken("Use another name, or set overwrite.");
  if (overlap(from.path, to.path)) {
    const message = `${from.shown} and ${to.shown} are the same, or one holds the other. Name another destination.`;
    throw new PinfoldError("invalid", message);
  }
  if (source.kind === "file") refuseFolderName(to);
  if (target) refuseRoot(plan.call, to, "replaced");
  if (target?.kind === "file") await plan.checkChangeable(to.path, target);
  return { source, target };
}

/** Where `mv` and `cp` would put it. */
const inside = ({ from, to }: Transfer): string => join(to.shown, basename(from.shown));

/** Tells a model what it replaces, and warns of a slip in the new name. */
async function noteWay(plan: Plan, transfer: Transfer, { source, target }: Way, renamed?: string): Promise<void> {
  const [{ call }, { from, to }] = [plan, transfer];
  if (!call.purpose.isTool) return;
  if (source.kind === "file") await warnOfRenaming(call, source, from.path, to.path);
  if (!target) return warnOfName(plan, to.path, renamed);
  let [files, size] = [0, 0];
  for await (const [, { kind, body }] of plan.draft.tree(to.path, call.signal)) {
    if (kind !== "folder") [files, size] = [files + 1, size + body.size];
  }
  const what = target.kind === "folder" ? `a folder with ${count(files, "file")}` : `a ${target.kind}`;
  const replaced = `It replaced ${what} (${formatSize(size)}).`;
  const isSlip = target.kind === "folder" && files > 0 && (to.meansFolder || basename(from.path) !== basename(to.path));
  if (isSlip) warn(call, `${replaced} To go inside that folder, the path is ${inside(transfer)}.`);
  else call.notices.push(`${replaced} Undo brings that back.`);
}

/** A link is deleted, not its target. A folder with entries needs `recursive`. */
export async function remove(call: Call, given: string, recursive = false): Promise<Place> {
  const place = await locate(call, given, "write", { keepLink: true });
  refuseRoot(call, place, "deleted");
  await change(call, { action: "delete", path: place.path }, async (plan) => {
    const { kind } = await existing(plan, place);
    if (kind === "folder" && !recursive && (await plan.draft.list(place.path)).length > 0) {
      const message = `${place.shown} is a directory with entries. Set recursive to delete it with all that is in it.`;
      throw new PinfoldError("invalid", message);
    }
    await plan.remove(place.path);
  });
  return place;
}

/** Also makes its parents. A folder that is already there is fine. */
export function makeFolder(call: Call, place: Place): Promise<void> {
  return change(call, { action: "create", path: place.path }, async (plan) => {
    const item = await plan.draft.look(place.path);
    if (!item) await warnOfName(plan, place.path);
    if (!item) return plan.put(place.path, { kind: "folder", body: EMPTY });
    if (item.kind === "folder") return;
    throw new PinfoldError("exists", `${place.shown} exists and is not a directory. Use another name.`);
  });
}

async function existing(plan: Plan, place: Place): Promise<Item> {
  const item = await plan.draft.look(place.path);
  if (!item) throw await notFound(plan.call, place, "Path");
  return item;
}

function refuseRoot({ workspace }: Call, { path, shown }: Place, fate: string): void {
  if (!workspace.roots.some((root) => isWithin(root, path))) return;
  throw denied(`${shown} is or holds a root, so it cannot be ${fate}.`);
}
