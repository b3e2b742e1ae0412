// Putting a file or a folder back as it was, whoever has changed it since.
import { join } from "node:path";
import { PinfoldError } from "../../errors.js";
import { openKept } from "../../store/archive/open.js";
import { ancestorsOf, isWithin } from "../../store/paths.js";
import { findChanges, loadChange } from "../../store/records/changes.js";
import { pathsOf, type Step } from "../../store/records/steps.js";
import type { Session } from "../../store/store.js";
import { pace } from "../../threads/pace.js";
import { Call, type Caller, perform } from "../call.js";
import { Draft } from "../change/draft.js";
import { change } from "../change/index.js";
import { type Body, contentOf, isKept } from "../change/item.js";
import { Plan } from "../change/plan.js";
import { describeUnkept, requireChange, tellGap } from "./changes.js";
import { checkKept, Placing, type Rehearsal } from "./place.js";
import { holdSame, type State, stateOf } from "./take-out.js";
import { type Past, Timeline } from "./timeline.js";

export interface RestoreRequest extends Rehearsal {
  path: string;
  /** A change's id, or a time in milliseconds. */
  before: string | number;
  to?: string | undefined;
}

export interface RestoreReport {
  /** The files and links that differ from what they were. With none, and no folder to mend, nothing is changed. */
  files: { path: string; action: "create" | "replace" | "delete" }[];
  /** The change that this restore is. */
  changeId?: string;
  /** Where history does not know exactly what was there. */
  warnings: string[];
  /** Says that history has let go of changes since that time, and names the limit. */
  gap?: string;
}

const PURPOSE = { tool: "restore", op: "undo", timeoutMs: Infinity } as const;

export async function restore(operator: Caller, request: RestoreRequest): Promise<RestoreReport> {
  const { path, to = path } = request;
  // The baseline may hold the only copy of what was removed since the last look.
  await (await import("../record/index.js")).catchUpAt(operator.workspace, path);
  if (request.dryRun) {
    const call = new Call(operator, PURPOSE, new AbortController().signal);
    const plan = new Plan(call, new Draft(operator.workspace.store), [path, to]);
    const report = await planRestore(plan, request);
    await checkKept(plan);
    request.onRehearsed?.(plan);
    return report;
  }
  return perform(operator, PURPOSE, async (call) => {
    call.record.path = to;
    const locks = [...new Set([path, to])];
    const report = await change(call, { action: "restore", path: to, locks }, (plan) => planRestore(plan, request));
    return { ...report, ...(call.record.changeId && { changeId: call.record.changeId }) };
  });
}

async function planRestore(plan: Plan, request: RestoreRequest): Promise<RestoreReport> {
  const { path, before, to = path } = request;
  const { caller, workspace } = plan.call;
  caller.policy.check(path, "read");
  caller.policy.check(to, "write");
  const since = typeof before === "number" ? before : Date.parse((await requireChange(caller, before)).time);
  const timeline = await Timeline.from(plan.session, workspace.roots, before);
  const past = await timeline.windBack(path);
  await reachPastUnseen(plan, timeline, past, path, since);
  const gap = await tellGap(caller, { path, since });
  const was = await past.draft.look(path);
  if (!was && (to !== path || !(await plan.draft.look(path)))) {
    const message = `History knows of nothing at ${path} at that time. ${gap ?? "Check the path, or list its history."}`;
    if (to !== path || past.touched.size === 0) throw new PinfoldError("not_found", message);
  }
  if (request.to !== undefined && (await plan.draft.look(to))) {
    throw new PinfoldError("exists", `Destination already exists: ${to}\nUse another name.`);
  }
  await planCopy(plan, past, path, to);
  const warnings = [
    ...[...past.doubtful].map(
      (at) => `${at} was also changed in a way that history did not see, so this is the nearest version that it has.`,
    ),
    ...timeline.changes.flatMap((later) => describeUnkept(caller, later, (at) => isWithin(at, path))),
  ];
  return { files: filesOf(plan.steps.map(({ step }) => step)), warnings, ...(gap && { gap }) };
}

/** A file that was saved later than that, by a program that nobody recorded, is taken as the last change left it. */
async function reachPastUnseen(plan: Plan, timeline: Timeline, past: Past, top: string, since: number): Promise<void> {
  const { session, call } = plan;
  const wound = new Set(timeline.changes.map(({ id }) => id));
  const seen = new Set<string>();
  const moved: string[] = [];
  for await (const { id } of findChanges(session.sql, { roots: call.workspace.roots, path: top })) {
    await pace(call.signal);
    if (seen.has(top) && (await past.draft.look(top))?.kind !== "folder") return;
    for (const step of wound.has(id) ? [] : ((await loadChange(session.sql, id))?.steps.toReversed() ?? [])) {
      const { path } = step;
      if (step.kind === "move") moved.push(...pathsOf(step));
      if (!isWithin(path, top) || seen.has(path)) continue;
      seen.add(path);
      if (step.kind !== "put" || step.after?.kind !== "file" || moved.some((end) => isWithin(path, end))) continue;
      const [found, left] = [await past.draft.look(path), stateOf(session, step.after)];
      const saved = found?.modified ?? found?.stored?.stat.modified ?? 0;
      const isLater = found
        ? found.kind === "file" && saved > since && saved <= Date.now()
        : path === top && !past.touched.has(top);
      if (!isLater || (await holdSame(session, found, left)) || !(await isKept(session, step.after))) continue;
      past.draft.set(path, left);
      past.touched.add(path);
      past.doubtful.add(path);
    }
  }
}

/** Makes `to` hold what `from` held in the past. */
async function planCopy(plan: Plan, { draft, touched }: Past, from: string, to: string): Promise<void> {
  const { session, call } = plan;
  const placing = new Placing(plan);
  const onTheWay = new Set([...touched].flatMap((path) => [path, ...ancestorsOf(path)]));

  async function visit(from: string, to: string, was: State): Promise<void> {
    await pace(call.signal);
    const isUntouched = was?.stored?.path === to && !onTheWay.has(to);
    if (isUntouched || was?.kind === "other" || call.caller.policy.objection(to, "write")) return;
    if (!was && call.workspace.roots.some((root) => isWithin(root, to))) return;
    const now = await plan.draft.look(to);
    const mode = was?.mode ?? (now?.kind === was?.kind ? now?.mode : undefined);
    if (!(await holdSame(session, was, now)) || (was?.kind !== "link" && mode !== now?.mode)) {
      // A file that stays gets the present time, so that build tools notice.
      const modified = now ? undefined : (was?.modified ?? was?.stored?.stat.modified);
      await placing.put(to, was && { ...was, mode, modified, body: await keptFirst(session, was.body) });
    }
    if (was?.kind !== "folder") return;
    for (const name of new Set([...(await draft.list(from)), ...(await plan.draft.list(to))])) {
      await visit(join(from, name), join(to, name), await draft.look(join(from, name)));
    }
  }

  await visit(from, to, await draft.look(from));
  await placing.finish();
}

/** The file that a body is read from may be replaced by an earlier step. By then, history has the content. */
async function keptFirst(session: Session, body: Body): Promise<Body> {
  if (body.atHand) return body;
  const content = await contentOf(session, body);
  return { ...content, atHand: true, open: async () => (await openKept(session, content)) ?? body.open() };
}

function filesOf(steps: Step[]): RestoreReport["files"] {
  const actions = new Map<string, RestoreReport["files"][number]["action"]>();
  for (const step of steps) {
    if (step.kind !== "put" || (step.before ?? step.after)?.kind === "folder") continue;
    actions.set(step.path, !step.after ? "delete" : step.before || actions.has(step.path) ? "replace" : "create");
  }
  return Array.from(actions, ([path, action]) => ({ path, action }));
}
