import { EventEmitter } from "node:events";
import { Secrets } from "../config/secrets.js";
import type { Settings } from "../config/settings.js";
import { PinfoldError } from "../errors.js";
import { Network } from "../net/network.js";
import type { Store } from "../store/store.js";
import { DenyRules } from "./access/deny.js";
import type { Alias } from "./access/links.js";
import { outermost, type Root } from "./access/roots.js";
import { readRules } from "./access/rules/syntax.js";
import { Retention } from "./history/retention.js";

/** Something that a person should look at. The call that caused it was refused. */
export interface Alert {
  kind: "loop" | "quota";
  /** ISO 8601. */
  time: string;
  agent: string;
  path: string;
  message: string;
}

/** Makes something that a workspace's calls share. If it has a `close` method, the workspace calls that in the end. */
export type Resource<T> = (workspace: WorkspaceCore) => T;

/** What all the calls in one workspace have in common. The store is its opener's to close. */
export class WorkspaceCore {
  readonly settings: Settings;
  readonly store: Store;
  /** Real paths. Relative paths start at the first. */
  readonly roots: readonly string[];
  /** The real paths that are always denied. */
  readonly guarded: readonly string[];
  /** The folders whose bytes a quota counts. A task shares those of the workspace that it is in. */
  readonly quotaRoots: readonly string[];
  readonly denyRules: readonly DenyRules[];
  /** The links that rules look through, as they were at the start. */
  readonly aliases: Alias[];
  /** What the operator should hear at the start, such as a rule that can match nothing. */
  readonly warnings: string[];
  readonly secrets: Secrets;
  readonly network: Network;
  readonly retention: Retention;
  readonly events = new EventEmitter<{ alert: [Alert] }>();
  readonly #resources = new Map<Resource<unknown>, unknown>();
  readonly #running = new Set<Promise<unknown>>();
  #closed = false;

  constructor(
    settings: Settings,
    store: Store,
    roots: readonly Root[],
    guarded: readonly string[],
    parent?: WorkspaceCore,
  ) {
    this.settings = settings;
    this.store = store;
    this.roots = roots.map((root) => root.path);
    this.guarded = guarded;
    this.quotaRoots = parent?.quotaRoots ?? outermost(this.roots);
    this.denyRules = roots.map((root) => new DenyRules(root, readRules(settings.deny)));
    this.aliases = parent?.aliases ?? [];
    this.warnings = parent?.warnings ?? [...settings.warnings];
    this.network = new Network(settings.network);
    this.secrets = parent?.secrets ?? new Secrets(settings);
    this.retention = parent?.retention ?? new Retention(store, this.roots, settings);
    if (parent) this.events.on("alert", (alert) => parent.events.emit("alert", alert));
  }

  /** The workspace's one instance of `resource`, made on first use. */
  shared<T>(resource: Resource<T>): T {
    if (!this.#resources.has(resource)) this.#resources.set(resource, resource(this));
    return this.#resources.get(resource) as T;
  }

  checkOpen(): void {
    if (this.#closed) throw new PinfoldError("invalid", "The workspace is closed. Open it again to use it.");
  }

  /** Makes `close` wait for `work`. */
  track<T>(work: Promise<T>): Promise<T> {
    const leave = (): void => void this.#running.delete(work);
    this.#running.add(work);
    work.then(leave, leave);
    return work;
  }

  /** Waits until no call is under way. */
  async idle(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
  }

  /** Refuses new calls, and lets those under way finish. */
  async close(): Promise<void> {
    this.#closed = true;
    await this.idle();
    await this.retention.finish();
    const resources = [...this.#resources.values()] as ({ close?(): unknown } | undefined)[];
    this.#resources.clear();
    await Promise.allSettled(resources.map(async (resource) => (await resource)?.close?.()));
  }
}
