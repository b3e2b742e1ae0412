// Small named values that every process of a store shares.
import type { Sql } from "../store.js";

export async function getFact(sql: Sql, name: string): Promise<string | undefined> {
  return (await sql.get<{ value: string }>("SELECT value FROM facts WHERE name = ?", [name]))?.value;
}

export function setFact(sql: Sql, name: string, value: string): Promise<void> {
  return sql.run(
    "INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
    [name, value],
  );
}
