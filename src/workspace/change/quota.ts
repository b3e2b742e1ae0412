import { isWithin } from "../../store/paths.js";
import type { Step } from "../../store/records/steps.js";
import {
  bytesOwnedBy,
  growthIn,
  listUsage,
  ownedIn,
  setOwners,
  setUsage,
  sizeAfter,
} from "../../store/records/usage.js";
import type { Session } from "../../store/store.js";
import { formatSize } from "../../text/quantities.js";
import { pace } from "../../threads/pace.js";
import type { Call } from "../call.js";
import { walk } from "../files/walk.js";

const QUOTA_LOCK = "the quota";
/** A root is measured again after this many times as long as measuring it took. */
const TRUST_FACTOR = 100;
const LEAST_TRUST_MS = 1000;

/** Runs `commit` if the steps keep within the quotas, and while no other change could use up the room. */
export function withinQuotas(
  call: Call,
  session: Session,
  steps: readonly Step[],
  commit: (session: Session) => Promise<void>,
): Promise<void> {
  const { agent, policy } = call.caller;
  const roots = call.workspace.quotaRoots;
  const [shared, own] = [call.workspace.settings.limits.quota, policy.permissions?.quota];
  if (policy.isOperator || (shared === undefined && own === undefined)) return commit(session);

  async function check(
    key: string,
    quota: number | undefined,
    after: (anew: boolean) => Promise<number>,
  ): Promise<void> {
    // The running total may be behind what other programs did, so nothing is refused without measuring.
    if (quota === undefined || (await after(false)) <= quota) return;
    const total = await after(true);
    if (total <= quota) return;
    const path = call.record.to ?? call.record.path ?? "";
    const message =
      `The change to ${path} would pass the quota: ${formatSize(total)} of ${formatSize(quota)} (${key}). ` +
      "Delete or shrink files first.";
    throw call.alert("quota", path, message);
  }

  return session.locked([QUOTA_LOCK], call.lockWait, async (session) => {
    const growth = roots.reduce((sum, root) => sum + growthIn(root, steps), 0);
    if (growth > 0) await check("limits.quota", shared, async (anew) => growth + (await used(call, session, anew)));
    if (growth >= 0 && steps.some((step) => sizeAfter(step))) {
      await check(`agents.${agent}.quota`, own, (anew) => ownedAfter(call, session, steps, anew));
    }
    await commit(session);
  });
}

/** The bytes under the roots. */
export async function used(call: Call, session: Session, anew = false): Promise<number> {
  const known = await listUsage(session.sql);
  let total = 0;
  for (const root of call.workspace.quotaRoots) {
    const usage = known.find((usage) => usage.root === root);
    total += usage && usage.expires > Date.now() && !anew ? usage.bytes : await measure(call, session, root);
  }
  return total;
}

async function measure({ signal, workspace }: Call, { files, sql }: Session, root: string): Promise<number> {
  const started = performance.now();
  const isCounted = ({ path }: { path: string }): boolean => !isWithin(path, workspace.settings.state);
  let bytes = 0;
  for await (const entries of walk(files, root, { signal, select: (entries) => entries.filter(isCounted) })) {
    for (const { kind, path } of entries) {
      await pace(signal);
      if (kind === "file") bytes += (await files.stat(path).catch(() => undefined))?.size ?? 0;
    }
  }
  const trustMs = Math.max(LEAST_TRUST_MS, (performance.now() - started) * TRUST_FACTOR);
  await setUsage(sql, { root, bytes, expires: Math.round(Date.now() + trustMs) });
  return bytes;
}

/** The bytes of the files that the agent will have changed last. */
async function ownedAfter(call: Call, session: Session, steps: readonly Step[], anew: boolean): Promise<number> {
  const { files, sql } = session;
  const [{ agent }, { quotaRoots: roots }] = [call.caller, call.workspace];
  for (const owned of anew ? await ownedIn(sql, roots) : []) {
    await pace(call.signal);
    const size = owned.agent === agent ? (await files.stat(owned.path))?.size : owned.size;
    if (size !== owned.size) await setOwners(sql, [{ ...owned, size }]);
  }
  let total = await bytesOwnedBy(sql, agent, roots);
  // Once a file has moved away, the record under its old name is no longer about what a later step finds there.
  const counted = new Map<string, number>();
  for (const step of steps) {
    if (step.kind !== "move") {
      total += (sizeAfter(step) ?? 0) - (counted.get(step.path) ?? (await bytesOwnedBy(sql, agent, [step.path])));
    }
    counted.set(step.path, sizeAfter(step) ?? 0);
  }
  return total;
}
