import { dirname, isAbsolute, join } from "node:path";
import { MAX_INDEXED_BYTES } from "../records/schema.js";
import { oneOf } from "../records/where.js";
import type { Sql } from "../store.js";

/** As many links as Linux follows. */
const MAX_LINKS = 40;

const namesIn = (path: string): string[] => path.split("/").filter((name) => name !== "" && name !== ".");

/** Where `path` leads, or would lead once created. A path without links or ".." takes one query. */
export async function realPath(sql: Sql, path: string): Promise<string> {
  let real = "/";
  let ahead = namesIn(path);
  for (let links = 0; ahead.length > 0; ) {
    // A ".." applies after the links before it, so each stretch up to one is resolved by itself.
    const stretch = ahead.includes("..") ? ahead.slice(0, ahead.indexOf("..")) : ahead;
    const link = links < MAX_LINKS ? await firstLink(sql, real, stretch) : undefined;
    if (link) {
      links++;
      ahead = [...namesIn(link.target), ...ahead.slice(namesIn(link.path).length - namesIn(real).length)];
      real = isAbsolute(link.target) ? "/" : dirname(link.path);
    } else {
      real = join(real, ahead.slice(0, stretch.length + 1).join("/"));
      ahead = ahead.slice(stretch.length + 1);
    }
  }
  return real;
}

async function firstLink(
  sql: Sql,
  from: string,
  names: string[],
): Promise<{ path: string; target: string } | undefined> {
  const candidates: string[] = [];
  for (const name of names) {
    const candidate = join(candidates.at(-1) ?? from, name);
    if (candidate.length > MAX_INDEXED_BYTES) break;
    candidates.push(candidate);
  }
  if (candidates.length === 0) return undefined;
  const { text, values } = oneOf("path", candidates);
  // Nothing is stored below a link, so at most one of them is one.
  return sql.get(`SELECT path, target FROM entries WHERE kind = 'link' AND ${text}`, values);
}
