import { PinfoldError } from "../../errors.js";
import { LockQueue } from "../../store/lock-queue.js";
import { findHits, type Hit } from "./hits.js";
import { refresh, type View } from "./refresh.js";
import type { Scope } from "./scope.js";
import { Shelf } from "./segments/shelf.js";
import { queryTerms } from "./terms.js";

/** Each term is looked up in each segment. A pasted page is still told by its start. */
const MAX_TERMS = 200;
const TURN_WAIT_MS = 600_000;

/** Searches of one root take turns, so that they do not index the same files. */
const turns = new LockQueue();

export interface Findings {
  hits: Hit[];
  /** How many passages hold any word of the query. */
  total: number;
  /** Files that should have text, and why theirs was not searched. */
  skipped: { path: string; reason: string }[];
  /** How many files there was no time to index yet. */
  pending: number;
}

/** Brings the index up to date with the scopes' files, and finds the best passages in them. */
export async function searchScopes(
  scopes: readonly Scope[],
  query: string,
  limit: number,
  signal?: AbortSignal,
): Promise<Findings> {
  const terms = queryTerms(query).slice(0, MAX_TERMS);
  if (terms.length === 0) {
    throw new PinfoldError("invalid", "The query has no words. Give some, or use Grep to find punctuation.");
  }
  const shelves: Shelf[] = [];
  const attempt = async (): Promise<Findings> => {
    try {
      const views: View[] = [];
      for (const scope of scopes) {
        const shelf = new Shelf(scope.store, scope.root);
        shelves.push(shelf);
        views.push(
          ...(await turns.run([scope.root], { timeoutMs: TURN_WAIT_MS, signal }, () => refresh(scope, shelf))),
        );
      }
      const files = views.flatMap((view) => view.files);
      return {
        ...(await findHits(views, terms, limit, signal)),
        skipped: files.flatMap(({ path, problem }) => (problem ? { path, reason: problem } : [])).sort(byPath),
        pending: scopes.reduce((sum, { paths }) => sum + paths.length, 0) - files.length,
      };
    } finally {
      for (const shelf of shelves.splice(0)) await shelf.close();
    }
  };
  // Closing a shelf drops a segment that turned out to be damaged, so the second attempt builds it anew.
  return attempt().catch((error) =>
    error instanceof PinfoldError && error.transient ? attempt() : Promise.reject(error),
  );
}

function byPath(a: { path: string }, b: { path: string }): number {
  return a.path < b.path ? -1 : 1;
}
