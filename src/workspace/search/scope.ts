import type { Store } from "../../store/store.js";

/** What one agent's search covers in one root. */
export interface Scope {
  store: Store;
  root: string;
  /** The files to search, all of which the agent may read. */
  paths: readonly string[];
  /** Whether a file at this path would be among them. If so, and it is not, it is gone or ignored now. */
  covers(path: string): boolean;
  maxFileSize: number;
  /** No file is started on after this time, as `performance.now()` gives it. */
  stopAt: number;
  signal?: AbortSignal | undefined;
  /** Called before each file is indexed. `left` counts that one too. */
  progress(left: number): void;
}
