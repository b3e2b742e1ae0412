// Bringing all that is stored for the roots under the current key, or back into plain.
import { dirname } from "node:path";
import { hasCode, PinfoldError } from "../../errors.js";
import { collect, dropReleased } from "../../store/archive/collect.js";
import { listChangeIds, rehashBaseline, rehashChange, rehashReadings } from "../../store/encryption/rehash.js";
import { isWithin } from "../../store/paths.js";
import { releaseIndexes } from "../../store/records/segments.js";
import type { Conversion, Encryption, Store } from "../../store/store.js";
import { pace } from "../../threads/pace.js";
import { outermost } from "../access/roots.js";
import type { Call } from "../call.js";
import { listTree, type Tally } from "./inventory.js";

export interface Converted extends Record<Conversion, number> {
  /** The changes whose history was converted. */
  changes: number;
  /** What was left as it is, and why. */
  problems: string[];
}

/** What is already in that form is passed over, so a run that was interrupted is resumed by another. */
export async function convert(call: Call, form: "encrypted" | "plain", tally: Tally): Promise<Converted> {
  const { roots } = call.workspace;
  const store = form === "plain" ? call.workspace.store.encryption?.writingPlain() : call.workspace.store;
  const encryption = store?.encryption;
  if (!store || !encryption) {
    throw new PinfoldError("locked", "No key is configured. Set encryption.key or encryption.keyCommand in --config.");
  }
  for (const root of roots) call.caller.policy.check(root, "write", true);
  const report: Converted = {
    converted: 0,
    rekeyed: 0,
    unchanged: 0,
    keptPlain: 0,
    holdsKey: 0,
    changes: 0,
    problems: [],
  };

  const files = await filesUnder(call, report.problems);
  const werePlain: string[] = [];
  try {
    for (const [done, path] of files.entries()) {
      tally("files", done, files.length);
      await orNote(call, report, async () => {
        const conversion = await encryption.convert(path, call.lockWait, isForOtherPrograms(call, path));
        report[conversion]++;
        if (conversion === "converted") werePlain.push(path);
      });
    }
  } finally {
    await keepKeyAtHand(call, encryption, werePlain).finally(() =>
      store.files.flush(new Set(files.map((path) => dirname(path)))),
    );
  }

  const changes = await listChangeIds(store.sql, roots);
  for (const [done, change] of changes.entries()) {
    tally("changes in the history", done, changes.length);
    await orNote(call, report, async () => {
      if (await rehashChange(store, change, call.lockWait)) report.changes++;
    });
  }
  for (const root of roots) await orNote(call, report, () => rehashBaseline(store, root, call.lockWait));
  await eraseTheRest(call, store);
  return report;
}

/** If the key's source needed one of the files, this process holds the last copy of the key, and must go back. */
async function keepKeyAtHand({ lockWait }: Call, encryption: Encryption, werePlain: string[]): Promise<void> {
  if (werePlain.length === 0 || (await encryption.isKeyAtHand())) return;
  const decryption = encryption.writingPlain().encryption;
  for (const path of werePlain) await decryption?.convert(path, { timeoutMs: lockWait.timeoutMs }, false);
  const message =
    "Once the files were encrypted, encryption.keyCommand no longer gave the key, so they were made plain again. " +
    "Move the files that it needs out of the roots, and try again.";
  throw new PinfoldError("locked", message);
}

async function filesUnder({ workspace, signal }: Call, problems: string[]): Promise<string[]> {
  const files: string[] = [];
  for (const root of outermost(workspace.roots)) {
    const found = await listTree(workspace.store.files, root, workspace.guarded, signal);
    for (const { kind, path } of found.entries) if (kind === "file") files.push(path);
    problems.push(...found.problems);
  }
  return files;
}

/** On a disk, what no agent may write (.git, .env, an editor's settings) is there for programs that have no key. */
function isForOtherPrograms({ workspace }: Call, path: string): boolean {
  const denies = workspace.denyRules.filter((rules) => isWithin(path, rules.root.path));
  return !workspace.settings.store && denies.some((rules) => rules.objection(path, "write", "file"));
}

/** One file that resists does not stop the rest. A store that fails does. */
async function orNote(call: Call, { problems }: Converted, work: () => Promise<void>): Promise<void> {
  await pace(call.signal);
  await work().catch((error) => {
    if (hasCode(error, "damaged", "locked", "denied", "conflict", "timeout", "unsupported")) {
      problems.push(error.message);
    } else if (!hasCode(error, "not_found")) throw error;
  });
}

async function eraseTheRest({ workspace: { roots }, lockWait }: Call, store: Store): Promise<void> {
  await rehashReadings(store.sql, roots);
  await releaseIndexes(store.sql, roots);
  await dropReleased(store, lockWait);
  await collect(store, lockWait);
  await store.scrub();
}
