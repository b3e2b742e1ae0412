// From the records' SQL to what the driver sends.
import type pg from "pg";
import type { SqlValue } from "../../store.js";

/** Statements beyond these, and those with a long list of values, are planned afresh each time. */
const MAX_PREPARED = 200;
const MAX_PREPARED_PARAMETERS = 20;
const prepared = new Map<string, pg.QueryConfig>();

export function statementFor(text: string, values: readonly SqlValue[], mayPrepare: boolean): pg.QueryConfig {
  const known = prepared.get(text) ?? translate(text);
  return { text: known.text, name: mayPrepare ? known.name : undefined, values: values.map(storable) };
}

export function onlyReads(text: string): boolean {
  return /^(SELECT|COPY)\b/.test(text);
}

/** About how many bytes it takes to send. */
export function weightOf(text: string, values: readonly SqlValue[]): number {
  return values.reduce<number>(
    (sum, value) => sum + (typeof value === "number" ? 8 : (value?.length ?? 0)),
    text.length,
  );
}

function translate(text: string): pg.QueryConfig {
  let parameters = 0;
  const numbered = text.replaceAll("?", () => `$${++parameters}`);
  if (prepared.size >= MAX_PREPARED || parameters > MAX_PREPARED_PARAMETERS) return { text: numbered };
  const statement = { text: numbered, name: `pinfold_${prepared.size}` };
  prepared.set(text, statement);
  return statement;
}

/** PostgreSQL's text cannot hold a NUL, and every number in the tables is an integer. */
function storable(value: SqlValue): SqlValue {
  if (typeof value === "number") return Math.round(value);
  return typeof value === "string" ? value.replaceAll("\0", "\uFFFD") : value;
}
