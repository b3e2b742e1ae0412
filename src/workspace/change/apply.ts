// Taking steps in the store, and telling from the files whether one was taken.
import { dirname } from "node:path";
import { changedMeanwhile } from "../../store/errors.js";
import { modeChange, pathsOf, type Step, sameNode } from "../../store/records/steps.js";
import type { Session } from "../../store/store.js";
import { contentOf, EMPTY, type Item, nodeOf, sliceBody, storedItem, withBody } from "./item.js";
import type { PlannedStep } from "./plan.js";

/** Whether `item`, which is at the step's path, is what the step starts from. */
export async function fits(session: Session, step: Step, item: Item | undefined): Promise<boolean> {
  if (step.kind === "move") return item !== undefined;
  if (step.kind === "put") {
    const { before } = step;
    if (item?.kind !== before?.kind || (before?.kind === "file" && before.size !== item?.body.size)) return false;
    // Nothing else tells whether a step that changes only a mode was taken.
    if (sameNode(before, step.after) && item?.mode === (modeChange(step)?.to ?? -1)) return false;
    return sameNode(await nodeOf(session, item), before);
  }
  if (item?.kind !== "file") return false;
  if (step.kind === "append") return item.body.size === step.offset;
  if (item.body.size !== step.offset + step.tail.size) return false;
  return (await contentOf(session, sliceBody(item.body, step.offset))).hash === step.tail.hash;
}

/** Whether the store is as the step needs it to be. */
export async function isAhead(session: Session, step: Step): Promise<boolean> {
  if (step.kind === "move" && (await session.files.stat(step.to))) return false;
  return fits(session, step, await storedItem(session, step.path));
}

export async function apply(
  session: Session,
  changeId: string,
  planned: PlannedStep,
  recorded?: Promise<void>,
): Promise<void> {
  const { files } = session;
  const { step, added = EMPTY } = planned;
  if (step.kind === "move") return files.move(step.path, step.to);
  if (step.kind === "put" && step.after?.kind === "folder") {
    const mode = modeChange(step)?.to;
    // Two changes may both make a parent folder.
    return mode === undefined ? files.makeFolder(step.path, step.after) : files.setFolderMode(step.path, mode);
  }

  const item = await storedItem(session, step.path);
  const guard = { changeId, version: item?.stored?.stat.version, recorded };
  // A new version may mean only a rename or a touch, so the content has the last word.
  const isUntouched = item !== undefined && guard.version === planned.version;
  if (!isUntouched && !(await fits(session, step, item))) throw changedMeanwhile(step.path);

  if (step.kind !== "put") {
    if (step.kind === "cut") return files.truncate(step.path, step.offset, guard);
    return withBody(added, (content) => files.append(step.path, content, guard));
  }
  const { after } = step;
  if (!after) return files.remove(step.path);
  if (after.kind === "link") return files.makeLink(step.path, after.target);
  return withBody(added, (content) => files.write(step.path, content, after, { ...guard, release: content.close }));
}

/**
 * Splits steps into runs in which no path is used twice. Within a run, the files alone show which steps were taken, so
 * only the number of the run has to be recorded.
 */
export function phasesOf<T>(items: readonly T[], stepOf: (item: T) => Step): T[][] {
  const phases: T[][] = [];
  let used: Set<string> | undefined;
  for (const item of items) {
    const { kind, path } = stepOf(item);
    if (!used || kind === "move" || used.has(path)) {
      phases.push([]);
      used = new Set();
    }
    phases.at(-1)?.push(item);
    // A move affects every path under its two ends, so it is a run of its own.
    used = kind === "move" ? undefined : used.add(path);
  }
  return phases;
}

/** Makes the names that the steps created, replaced or removed survive a power cut. */
export function flushSteps({ files }: Session, steps: readonly Step[]): Promise<void> {
  const renames = steps.filter((step) => step.kind === "put" || step.kind === "move");
  return files.flush(new Set(renames.flatMap(pathsOf).map((path) => dirname(path))));
}
