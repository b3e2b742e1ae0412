import { prefixOf } from "../paths.js";
import type { Sql, SqlValue } from "../store.js";

/** A piece of SQL with the values of its parameters. */
export interface Clause {
  text: string;
  values: SqlValue[];
}

/** `text`, which has one parameter, or nothing if there is no value. */
export function given(text: string, value: SqlValue | undefined): Clause | undefined {
  return value === undefined ? undefined : { text, values: [value] };
}

function joined(operator: string, clauses: (Clause | undefined)[], empty: string): Clause {
  const present = clauses.filter((clause) => clause !== undefined);
  return {
    text: `(${present.map((clause) => clause.text).join(` ${operator} `) || empty})`,
    values: present.flatMap((clause) => clause.values),
  };
}

export function allOf(...clauses: (Clause | undefined)[]): Clause {
  return joined("AND", clauses, "1 = 1");
}

export function anyOf(...clauses: (Clause | undefined)[]): Clause {
  return joined("OR", clauses, "1 = 0");
}

export function not({ text, values }: Clause): Clause {
  return { text: `NOT ${text}`, values };
}

/** The list is padded to a power of two, so that few statements have to be prepared. */
export function oneOf(column: string, values: readonly SqlValue[]): Clause {
  if (values.length === 0) return anyOf();
  const padded = Array.from(
    { length: 2 ** Math.ceil(Math.log2(values.length)) },
    (_, i) => values[i] ?? values[0] ?? null,
  );
  return { text: `${column} IN (${marksFor(padded)})`, values: padded };
}

/** As many at a time as one statement should carry. */
export function* batchesOf<Item>(items: Iterable<Item>, size = 512): Generator<Item[]> {
  let batch: Item[] = [];
  for (const item of items) {
    if (batch.push(item) < size) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** `into` is a table with its columns. Statements take a power of two of the rows, as in `oneOf`. */
export async function insertRows(sql: Sql, into: string, rows: readonly SqlValue[][], onConflict = ""): Promise<void> {
  for (let done = 0; done < rows.length; ) {
    const batch = rows.slice(done, done + Math.min(128, 2 ** Math.floor(Math.log2(rows.length - done))));
    const marks = batch.map((row) => `(${marksFor(row)})`).join();
    await sql.run(`INSERT INTO ${into} VALUES ${marks} ${onConflict}`, batch.flat());
    done += batch.length;
  }
}

function marksFor(values: readonly SqlValue[]): string {
  return `?${",?".repeat(values.length - 1)}`;
}

/** The column is one of `folders` or a path in one. It is a range, so that an index can serve it. */
export function within(column: string, folders: readonly string[]): Clause {
  return anyOf(
    ...folders.map((folder) => {
      const prefix = prefixOf(folder);
      const pastPrefix = prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1);
      return {
        text: `(${column} >= ? AND ${column} < ? AND (${column} = ? OR ${column} >= ?))`,
        values: [folder, pastPrefix, folder, prefix],
      };
    }),
  );
}

/** The column under a name that no index serves, so that the database scans in the order asked for. */
export function unindexed(column: string): string {
  return `(${column} || '')`;
}
