import { prefixOf } from "../paths.js";
import type { SqlValue } from "../store.js";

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

export function oneOf(column: string, values: readonly SqlValue[]): Clause {
  return values.length > 0 ? { text: `${column} IN (${values.map(() => "?").join()})`, values: [...values] } : anyOf();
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
