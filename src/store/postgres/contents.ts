import { oneOf } from "../records/where.js";
import type { Contents } from "../store.js";
import { type Body, EMPTY, extendBody, openBody, retire } from "./bodies.js";
import type { PostgresSql } from "./sql.js";

const SUBJECT = "a content in the history";

export function postgresContents(sql: PostgresSql): Contents {
  return {
    put: (hash, content) =>
      sql.transaction(async (sql) => {
        const { size, blob, tail } = await extendBody(sql, EMPTY, content, SUBJECT);
        await sql.run("INSERT INTO contents (hash, size, blob, tail) VALUES (?, ?, ?, ?)", [hash, size, blob, tail]);
      }),

    async open(hash) {
      const body = await sql.get<Body>("SELECT size, blob, tail FROM contents WHERE hash = ? LIMIT 1", [hash]);
      return body && openBody(sql, body, SUBJECT);
    },

    drop: (hashes) =>
      sql.transaction(async (sql) => {
        const { text, values } = oneOf("hash", hashes);
        await retire(sql, await sql.all<Body>(`DELETE FROM contents WHERE ${text} RETURNING blob`, values));
      }),
  };
}
