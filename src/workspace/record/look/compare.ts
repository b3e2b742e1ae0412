// The second half of a look: reading what may have changed, and moving the baseline to it.
import { basename, dirname, join } from "node:path";
import type { Config } from "../../../config/schema.js";
import { hasCode } from "../../../errors.js";
import { ancestorsOf, isWithin } from "../../../store/paths.js";
import type { Omitted } from "../../../store/records/recording/baseline.js";
import type { Node } from "../../../store/records/steps.js";
import type { EntryKind, Session } from "../../../store/store.js";
import { pace } from "../../../threads/pace.js";
import { Baseline } from "./baseline.js";
import { Adoption, type Difference, isFolder } from "./difference.js";
import type { Intake } from "./intake.js";
import type { Scope, Verdict } from "./scope.js";
import type { Visit } from "./survey.js";

export type OnProgress = (done: number, total: number) => void;

export class Comparison {
  readonly #session: Session;
  readonly #intake: Intake;
  readonly #limits: Config["record"];
  readonly #found: Difference;

  constructor(session: Session, intake: Intake, limits: Config["record"], found: Difference) {
    this.#session = session;
    this.#intake = intake;
    this.#limits = limits;
    this.#found = found;
  }

  /**
   * A folder that the baseline has never seen into is taken as it is, and is no change. Such folders are saved a few
   * at a time, so a first baseline needs little memory, and goes on where it was cut off.
   */
  async folders(visits: Visit[], onProgress?: OnProgress): Promise<void> {
    const { sql } = this.#session;
    const total = visits.reduce((sum, { entries }) => sum + entries.length, 0);
    let done = 0;
    const tick = (): void => onProgress?.(++done, total);
    let taken = new Baseline(sql);
    for (const visit of visits) {
      if (this.#found.baseline.knows(visit.folder)) await this.#folder(this.#found, visit, tick);
      else {
        if (this.#found.baseline.isFrozen(visit.folder)) taken.thaw(visit.folder);
        taken.settle(visit.folder);
        await this.#folder(new Adoption(taken), visit, tick);
      }
      if (!this.#intake.isFull) continue;
      await this.#intake.store((sql) => taken.save(sql));
      taken = new Baseline(sql);
    }
    if (taken.isEdited) await this.#intake.store((sql) => taken.save(sql));
  }

  /** Looks at one path and at the folders on the way to it. Says whether the baseline knew enough for that. */
  async path(root: string, scope: Scope, target: string): Promise<boolean> {
    const { baseline } = this.#found;
    for (const path of [target, ...ancestorsOf(target)]
      .filter((path) => path !== root && isWithin(path, root))
      .reverse()) {
      if (!baseline.knows(dirname(path))) return false;
      const [name, kind] = [basename(path), (await this.#session.files.stat(path))?.kind];
      const verdicts = kind && (await scope.judge(dirname(path), [{ name, kind }], false));
      await this.#entry(this.#found, path, kind, verdicts?.get(name));
      if ((await baseline.get(path))?.node?.kind !== "folder") break;
    }
    return true;
  }

  /** What was removed comes first, so that a name that changed only its case can be made again. */
  async #folder(
    difference: Difference,
    { folder, entries, verdicts, fingerprint }: Visit,
    tick: () => void,
  ): Promise<void> {
    const known = await difference.baseline.entries(folder);
    const present = new Set(entries.map(({ name }) => name));
    for (const name of [...known.keys()]) if (!present.has(name)) await difference.put(join(folder, name), undefined);
    const unchanged = await this.#unchanged(difference.baseline, folder);
    let isSure = true;
    for (const { name, kind, size } of entries) {
      tick();
      const verdict = verdicts.get(name);
      if (unchanged.has(name) && (verdict ? verdict === "included" : size <= this.#limits.maxFileSize)) continue;
      await pace();
      isSure = (await this.#entry(difference, join(folder, name), kind, verdict)) && isSure;
    }
    difference.baseline.settle(folder, isSure ? fingerprint : undefined);
  }

  async #unchanged(baseline: Baseline, folder: string): Promise<Set<string>> {
    const known = [...(await baseline.entries(folder))].flatMap(([name, entry]) =>
      entry.node && entry.version ? [{ name, version: entry.version }] : [],
    );
    const names = known.map(({ name }) => name);
    const versions = names.length > 0 ? await this.#session.files.versions(folder, names).catch(() => []) : [];
    return new Set(names.filter((_, index) => versions[index] === known[index]?.version));
  }

  /** Says whether the entry could be read. If not, its content stays as the baseline has it. */
  async #entry(difference: Difference, path: string, kind?: EntryKind, verdict?: Verdict): Promise<boolean> {
    if (kind && verdict && verdict !== "included") {
      await this.#leave(difference, path, await this.#intake.leaveOut(path, verdict, { kind }));
      return true;
    }
    const now = await this.#intake.read(path, verdict ? Infinity : this.#limits.maxFileSize, kind);
    const was = (await difference.baseline.get(path))?.node;
    if (was && now && !now.node) {
      if (now.omission === "unreadable") return this.#closed(difference, path, was);
      if (now.omission === "large" && was.kind === "file") return this.#outgrow(difference, path, now);
    }
    await difference.put(path, now);
    return !now || now.node !== undefined || now.omission !== "unreadable";
  }

  /** The mode that has made a file unreadable can still be seen. */
  async #closed(difference: Difference, path: string, was: Node): Promise<false> {
    const stat = await this.#session.files.stat(path).catch(() => undefined);
    if (was.kind === "file" && stat?.kind === "file") await difference.put(path, { node: { ...was, mode: stat.mode } });
    return false;
  }

  /** What a new rule leaves out is compared one last time: the command that wrote the rule may have changed it too. */
  async #leave(difference: Difference, path: string, omission: Omitted): Promise<void> {
    const was = await difference.baseline.get(path);
    if (!was?.node || isFolder(was) !== omission.isFolder) return difference.put(path, omission);
    const paths = [path];
    for (const at of paths) {
      if ((await difference.baseline.get(at))?.node) await this.#entry(difference, at);
      for (const name of (await difference.baseline.entries(at)).keys()) paths.push(join(at, name));
    }
    await difference.leave(path, omission);
  }

  /** The last content that fitted can still be brought back, although the new one is not kept. */
  async #outgrow(difference: Difference, path: string, omission: Omitted): Promise<boolean> {
    try {
      const node = (omission.size ?? 0) <= this.#limits.maxSize ? await this.#intake.measure(path) : undefined;
      await difference.put(path, node ? { node } : undefined);
    } catch (error) {
      if (hasCode(error, "conflict", "not_found")) return false;
      throw error;
    }
    await difference.leave(path, omission);
    return true;
  }
}
