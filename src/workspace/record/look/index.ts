// One look at a root: the baseline is brought up to date, and what it took to get there goes into history, all in one
// transaction. So a look that is cut off leaves the baseline as it was, and the next one finds the same.
import { homedir } from "node:os";
import { dirname } from "node:path";
import { PinfoldError } from "../../../errors.js";
import { isWithin } from "../../../store/paths.js";
import { type RecordedRoot, rootsAround, saveRoot } from "../../../store/records/recording/baseline.js";
import { lastSeq } from "../../../store/records/recording/calls.js";
import type { Session, Sql } from "../../../store/store.js";
import { outermost } from "../../access/roots.js";
import { intentsAt, settle } from "../../change/recover.js";
import type { Recorder } from "../recorder.js";
import { Baseline } from "./baseline.js";
import { Comparison, type OnProgress } from "./compare.js";
import { Difference } from "./difference.js";
import { type Findings, writeFindings } from "./findings.js";
import { Intake } from "./intake.js";
import { Replay } from "./replay.js";
import { Scope } from "./scope.js";
import { survey } from "./survey.js";

export interface Look {
  /** The real paths to look at. Absent, the whole root. */
  files?: readonly string[] | undefined;
  /** Writes the findings, and whatever goes with them. By default they are nobody's. */
  conclude?(sql: Sql, findings: Findings): Promise<void>;
  onProgress?: OnProgress | undefined;
}

export function checkStore({ store }: Recorder["settings"]): void {
  if (!store) return;
  throw new PinfoldError(
    "unsupported",
    'Recording needs the disk store, and "store" names a database. Leave that key out.',
  );
}

export async function checkRecordable({ settings, store }: Recorder, root: string): Promise<void> {
  checkStore(settings);
  if (settings.record.allowHome || (root !== dirname(root) && root !== (await store.files.realPath(homedir())))) return;
  const what = root === dirname(root) ? "the whole disk" : "a home folder";
  throw new PinfoldError(
    "too_large",
    `${root} is ${what}, which is not recorded. Work in a project's folder, or set record.allowHome.`,
  );
}

/** Nested roots share one baseline, so a look locks and follows the outermost root that was ever recorded. */
export async function look(workspace: Recorder, root: string, wanted: Look = {}): Promise<void> {
  const { store, settings } = workspace;
  const wait = { timeoutMs: settings.limits.lockTimeout };
  const topOf = ([first]: RecordedRoot[]): string => (first && isWithin(root, first.root) ? first.root : root);
  await checkRecordable(workspace, root);
  for (let isDone = false; !isDone; ) {
    const top = topOf(await rootsAround(store.sql, root));
    for (const intent of await intentsAt(store.sql, [top])) await settle(workspace, intent, wait);
    isDone = await store.locked([top], wait, async (session) => {
      const roots = await rootsAround(session.sql, root);
      if (topOf(roots) !== top || (await intentsAt(session.sql, [top])).length > 0) return false;
      const seen = roots[0]?.root === top ? roots[0].seen : await startAt(workspace, session, roots);
      await lookUnder(workspace, session, { root: top, seen }, root, wanted);
      return true;
    });
  }
}

/** A new root follows history from now on, so the roots inside it must first have come that far. */
async function startAt(workspace: Recorder, session: Session, inner: RecordedRoot[]): Promise<number> {
  const tops = outermost(inner.map(({ root }) => root));
  for (const row of inner) if (tops.includes(row.root)) await lookUnder(workspace, session, row, undefined, {});
  return lastSeq(session.sql);
}

async function lookUnder(
  workspace: Recorder,
  session: Session,
  { root: top, seen }: Pick<RecordedRoot, "root" | "seen">,
  root: string | undefined,
  { files, conclude, onProgress }: Look,
): Promise<void> {
  const limits = workspace.settings.record;
  const baseline = await Baseline.under(session.sql, top);
  const intake = new Intake(session);
  const replayed = await new Replay(session, intake, baseline, top, limits.maxFileSize).since(seen);
  const found = new Difference(baseline);
  if (root) {
    const scope = await Scope.of(workspace, root);
    const comparison = new Comparison(session, intake, limits, found);
    let isEnough = files !== undefined && baseline.knows(root);
    for (const file of files ?? []) isEnough &&= await comparison.path(root, scope, file);
    if (!isEnough) {
      const visits = await survey(root, scope, baseline, limits);
      // What a look that is cut off has saved must follow history too.
      if (!baseline.knows(top)) await saveRoot(session.sql, top, seen);
      await comparison.folders(visits, onProgress);
    }
    found.followMoves();
  }
  const findings = { workspace, top, replayed, found, unkeptHashes: intake.unkept };
  await intake.store(async (sql) => {
    await baseline.save(sql);
    await (conclude ?? writeFindings)(sql, findings);
    const seq = await lastSeq(sql);
    if (root !== top) await saveRoot(sql, top, seq);
    if (root) await saveRoot(sql, root, seq, JSON.stringify({ record: limits, guarded: workspace.guarded }));
  });
  // The work that follows may destroy what was just kept.
  if (intake.added > 0 || !found.isEmpty) await session.sql.flush();
}
