// The archive's two tables. A name may occur twice in one, or two changes that keep the same chunk would wait for
// each other.
import { pace } from "../../threads/pace.js";
import { batchesOf, insertRows, oneOf } from "../records/where.js";
import type { Sql } from "../store.js";
import { type Part, unpackList } from "./packing.js";

export type Table = "archive_chunks" | "archive_lists";

export interface Row {
  name: string;
  bytes: Uint8Array;
}

/** What a row and its index entry take beyond its bytes. */
const ROW_OVERHEAD = 180;

/** The room that each of these takes, as far as they are there. */
export async function sizesOf(sql: Sql, table: Table, names: Iterable<string>): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  for (const { name, size } of await select<Part>(sql, `SELECT name, size FROM ${table}`, names)) sizes.set(name, size);
  return sizes;
}

export async function bytesOf(sql: Sql, table: Table, names: Iterable<string>): Promise<Map<string, Uint8Array>> {
  const rows = await select<Row>(sql, `SELECT name, bytes FROM ${table}`, names);
  return new Map(rows.map(({ name, bytes }) => [name, bytes]));
}

export async function partsOf(sql: Sql, name: string): Promise<Part[] | undefined> {
  const list = (await bytesOf(sql, "archive_lists", [name])).get(name);
  return list && unpackList(list);
}

export const sizeOf = ({ bytes }: Row): number => bytes.length + ROW_OVERHEAD;

export function addRows(sql: Sql, table: Table, rows: readonly Row[]): Promise<void> {
  const values = rows.map((row) => [row.name, sizeOf(row), row.bytes]);
  return insertRows(sql, `${table} (name, size, bytes)`, values);
}

export async function dropRows(sql: Sql, table: Table, names: Iterable<string>): Promise<void> {
  for (const batch of batchesOf(names)) {
    const { text, values } = oneOf("name", batch);
    await sql.run(`DELETE FROM ${table} WHERE ${text}`, values);
  }
}

async function select<Found>(sql: Sql, query: string, names: Iterable<string>): Promise<Found[]> {
  const found: Found[] = [];
  for (const batch of batchesOf(names)) {
    if (found.length > 0) await pace();
    const { text, values } = oneOf("name", batch);
    found.push(...(await sql.all<Found>(`${query} WHERE ${text}`, values)));
  }
  return found;
}
