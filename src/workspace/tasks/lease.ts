// Which folders a live process is working in. A lock cannot say that, as in a database it would hold a connection.
import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { join } from "node:path";
import { dropFact, factsIn, setFact } from "../../store/records/facts.js";
import type { Sql } from "../../store/store.js";

interface Lease {
  host: string;
  pid: number;
  until: number;
}

const LEASE_MS = 60_000;
const RENEW_MS = LEASE_MS / 4;

/** Marks the folder as in use until the function that it gives is called, or the process ends. */
export async function takeLease(sql: Sql, folder: string): Promise<() => Promise<void>> {
  const name = join(folder, randomUUID());
  const renew = (): Promise<void> =>
    setFact(sql, name, JSON.stringify({ host: hostname(), pid: process.pid, until: Date.now() + LEASE_MS }));
  await renew();
  // A renewal that fails is made up for by the next.
  const timer = setInterval(() => renew().catch(() => {}), RENEW_MS).unref();
  return () => {
    clearInterval(timer);
    return dropFact(sql, name);
  };
}

/** It also forgets the leases whose holders have gone. */
export async function isLeased(sql: Sql, folder: string): Promise<boolean> {
  for (const { name, value } of await factsIn(sql, folder)) {
    const { host, pid, until } = JSON.parse(value) as Lease;
    if (until > Date.now() && (host !== hostname() || isRunning(pid))) return true;
    await dropFact(sql, name);
  }
  return false;
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
