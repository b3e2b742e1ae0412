// Undoing what a recorded change did to things that were not recorded. History has nothing of them, or only an old
// sight, but one that was moved can be moved back.
import { isWithin } from "../../../store/paths.js";
import type { Unkept } from "../../../store/records/changes.js";
import type { Step } from "../../../store/records/steps.js";
import type { Ground } from "./ground.js";

type Moved = Unkept & { to: string };

const isMoved = (unkept: Unkept): unkept is Moved => unkept.to !== undefined;

/**
 * Leaves out the steps that would do harm. What seems new where something was moved to is the only copy of it, and an
 * old sight is wanted only if the thing itself is gone and its place is free.
 */
export async function withoutUnkept(ground: Ground, steps: Step[], unkept: Unkept[]): Promise<Step[]> {
  const arrived = unkept.filter(isMoved).map(({ to }) => to);
  const unwanted: string[] = [];
  for (const { path, to, isStale } of unkept) {
    if (isStale && ((await ground.look(path)) || (to && (await ground.look(to))))) unwanted.push(path);
  }
  return steps.filter((step) => {
    const tops = step.kind !== "put" ? [] : step.after ? arrived : unwanted;
    return !tops.some((top) => isWithin(step.path, top));
  });
}

/** Gives those that are in their old places afterwards. One may have to make way for another. */
export async function moveUnkeptBack(ground: Ground, unkept: Unkept[]): Promise<Unkept[]> {
  const back: Unkept[] = [];
  const moves = unkept.filter(isMoved);
  for (let known = -1; known < back.length; ) {
    known = back.length;
    for (const move of moves) if (!back.includes(move) && (await moveBack(ground, move))) back.push(move);
  }
  return back;
}

async function moveBack(ground: Ground, { path, to, isStale }: Moved): Promise<boolean> {
  const [entry, inPlace] = [await ground.look(to), await ground.look(path)];
  if (!entry || inPlace) return !entry && !!inPlace && !isStale;
  if (!(await ground.clearWayTo(path))) return false;
  await ground.plan.move(to, path);
  return true;
}
