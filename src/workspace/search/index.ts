import { notAFile } from "../../store/errors.js";
import { isWithin } from "../../store/paths.js";
import { count } from "../../text/quantities.js";
import type { Place } from "../access/locate.js";
import { outermost } from "../access/roots.js";
import type { Call } from "../call.js";
import { statPlace } from "../files/read.js";
import { searchableFiles } from "../find/visible.js";
import { type Findings, searchScopes } from "./engine.js";
import type { Scope } from "./scope.js";

/** Many clients give up on a call after a minute. */
const INDEXING_MS = 45_000;

/** The best passages in a folder or file, or in all roots, among the files that the agent may read. */
export async function searchPlace(
  call: Call,
  place: Place | undefined,
  query: string,
  limit: number,
): Promise<Findings> {
  const { store, settings, roots } = call.workspace;
  const { maxFileSize, callTimeout } = settings.limits;
  const { signal, caller } = call;
  const stopAt = performance.now() + Math.min(INDEXING_MS, callTimeout / 2 || INDEXING_MS);

  const scopes: Scope[] = [];
  let done = 0;
  for (const root of outermost(roots).filter((root) => !place || isWithin(place.path, root))) {
    const top = place ?? { path: root, shown: root };
    const paths = await filesAt(call, top);
    // Progress only ever rises, and the listing has already counted each file once.
    done += paths.length;
    scopes.push({
      store,
      root,
      paths,
      maxFileSize,
      stopAt,
      signal,
      covers: (path) => isWithin(path, top.path) && caller.policy.shows(path, "file"),
      progress: (left) => call.progress(done, done++ + left, `Indexing: ${count(left, "file")} left`),
    });
  }
  return searchScopes(scopes, query, limit, signal);
}

async function filesAt(call: Call, place: Place): Promise<string[]> {
  const { kind } = await statPlace(call, place);
  if (kind === "file") return [place.path];
  if (kind !== "folder") throw notAFile(place.shown, kind);
  return searchableFiles(call, place.path);
}
