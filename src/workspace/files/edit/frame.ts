// How every edit begins and ends, whether it finds its place by text or by line.
import type { Region } from "../../../text/diff/regions.js";
import { notFound, type Place } from "../../access/locate.js";
import type { Plan } from "../../change/plan.js";
import { afterEdit } from "../../conversation/line-ranges.js";
import type { Recalled } from "../../conversation/memory.js";
import { recall, rememberWrite } from "../../conversation/sights.js";
import { type Current, loadCurrent, planContent, refuseDocument } from "../content.js";

export interface Editing {
  current: Current;
  /** What the conversation has read of the file. */
  known: Recalled | undefined;
  /** That reading again, if the file has changed since. */
  stale: Recalled | undefined;
}

export async function beginEdit(plan: Plan, place: Place): Promise<Editing> {
  const current = await loadCurrent(plan, place);
  if (!current) throw await notFound(plan.call, place);
  await refuseDocument(place, current.bytes);
  const known = await recall(plan.call, place.path, plan.session.sql);
  return { current, known, stale: known?.hash === current.hash ? undefined : known };
}

/** Plans the new content, which counts as read unless the file had changed under the conversation. */
export async function finishEdit(
  plan: Plan,
  place: Place,
  { current, known, stale }: Editing,
  { bytes, regions = [] }: { bytes: Buffer; regions?: Region[] },
): Promise<void> {
  const hash = await planContent(plan, place, bytes, current);
  if (!known || stale) return;
  const lines = known.lines && afterEdit(known.lines, regions);
  rememberWrite(plan.call, place.path, { hash, encoding: known.encoding, lines });
}
