// Where a conversation keeps what it has read.
import { LRUCache } from "lru-cache";
import { getReading, putReading, type Reader, type Reading } from "../../store/records/readings.js";
import type { Sql } from "../../store/store.js";

export type Recalled = Reading & { time: number };

export interface Memory {
  /** `update` then has to run in a transaction. */
  readonly isStored: boolean;
  get(sql: Sql, path: string): Promise<Recalled | undefined>;
  set(sql: Sql, path: string, reading: Reading): Promise<void>;
  update(sql: Sql, path: string, revise: (known: Reading | undefined) => Reading): Promise<void>;
}

export const MOST_READINGS = 100_000;

/** For a conversation that another process may go on with. */
export function storedMemory(reader: Reader): Memory {
  return {
    isStored: true,
    get: (sql, path) => getReading(sql, reader, path),
    set: (sql, path, reading) => putReading(sql, reader, path, reading),
    update: async (sql, path, revise) => putReading(sql, reader, path, revise(await getReading(sql, reader, path))),
  };
}

/** For a conversation that ends with this process. */
export function fleetingMemory(): Memory {
  const readings = new LRUCache<string, Recalled>({ maxSize: MOST_READINGS, sizeCalculation: () => 1 });
  const set: Memory["set"] = async (_, path, reading) => void readings.set(path, { ...reading, time: Date.now() });
  return {
    isStored: false,
    get: async (_, path) => readings.get(path),
    set,
    update: (sql, path, revise) => set(sql, path, revise(readings.get(path))),
  };
}
