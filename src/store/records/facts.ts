// Small named values that every process of a store shares.
import type { Sql } from "../store.js";
import { within } from "./where.js";

export async function getFact(sql: Sql, name: string): Promise<string | undefined> {
  return (await sql.get<{ value: string }>("SELECT value FROM facts WHERE name = ?", [name]))?.value;
}

export function setFact(sql: Sql, name: string, value: string): Promise<void> {
  return sql.run(
    "INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
    [name, value],
  );
}

export function dropFact(sql: Sql, name: string): Promise<void> {
  return sql.run("DELETE FROM facts WHERE name = ?", [name]);
}

/** The facts whose names are paths in `folder`. */
export function factsIn(sql: Sql, folder: string): Promise<{ name: string; value: string }[]> {
  const { text, values } = within("name", [folder]);
  return sql.all(`SELECT name, value FROM facts WHERE ${text}`, values);
}
