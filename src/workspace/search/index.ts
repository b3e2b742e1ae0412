import { notAFile } from "../../store/errors.js";
import { isWithin } from "../../store/paths.js";
import type { Call } from "../call.js";
import type { Place } from "../locate.js";
import { statPlace } from "../read.js";
import { walk } from "../walk.js";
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
  const outermost = roots.filter((root) => !roots.some((other) => other !== root && isWithin(root, other)));

  const scopes: Scope[] = [];
  let done = 0;
  for (const root of outermost.filter((root) => !place || isWithin(place.path, root))) {
    const top = place ?? { path: root, shown: root };
    scopes.push({
      ...{ store, root, maxFileSize, stopAt, signal },
      paths: await filesAt(call, top),
      covers: (path) => isWithin(path, top.path) && caller.policy.shows(path, "file"),
      progress: (left) => call.progress(done, done++ + left, "Indexing files"),
    });
  }
  return searchScopes(scopes, query, limit, signal);
}

async function filesAt(call: Call, place: Place): Promise<string[]> {
  const { kind } = await statPlace(call, place);
  if (kind === "file") return [place.path];
  if (kind !== "folder") throw notAFile(place.shown, kind);
  const paths: string[] = [];
  for await (const entries of walk(call.workspace.store.files, place.path, {
    signal: call.signal,
    select: (e) => e.filter((x) => x.name !== ".git" && call.caller.policy.shows(x.path, x.kind)),
  })) {
    for (const { path, kind } of entries) if (kind === "file") paths.push(path);
  }
  return paths;
}
