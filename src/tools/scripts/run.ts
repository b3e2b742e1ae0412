import { basename } from "node:path";
import { PinfoldError, toPinfoldError } from "../../errors.js";
import { WorkerPool } from "../../threads/pool.js";
import { delayFor } from "../../threads/timers.js";
import { setOwner } from "../../threads/turns.js";
import type { Call } from "../../workspace/call.js";
import { Host } from "./host.js";
import { type Fault, type Outcome, outOfTime, type Script } from "./protocol.js";
import type { Reach } from "./reach.js";
import type { jobs } from "./sandbox/script.worker.js";

/** A script stops itself on time, and knows its line. Its thread is killed if it is deep in one long step. */
const GRACE_MS = 1500;
const MOST_LISTED = 10;

// Scripts spend much of their time waiting for requests, so more of them run at once than there are cores.
const pool = new WorkerPool<typeof jobs>("script", { size: 16, memoryMb: 512 });

export interface ScriptCall extends Pick<Script, "code" | "globals"> {
  codeFile: string | undefined;
  reach: Reach;
}

/** Runs a script on a thread of its own, and gives its result. Nothing that it began goes on afterwards. */
export async function runScript(call: Call, { code, codeFile, globals, reach }: ScriptCall): Promise<unknown> {
  const timeoutMs = delayFor(call.workspace.settings.limits.scriptTimeout);
  const killer = new AbortController();
  setOwner(killer.signal, call.caller.agent);
  const cancel = (): void => killer.abort(call.signal.reason);
  let timer: NodeJS.Timeout | undefined;
  call.signal.throwIfAborted();
  call.signal.addEventListener("abort", cancel);
  const host = new Host(call, reach, () => {
    timer = setTimeout(() => killer.abort(outOfTime(timeoutMs)), delayFor(timeoutMs + GRACE_MS));
  });
  const outcome = await pool
    .run("run", [{ code, globals, timeoutMs }, host.channel], { signal: killer.signal, transfer: [host.channel.port] })
    .catch((error): Outcome => ({ fault: toPinfoldError(error) }));
  clearTimeout(timer);
  await host.close();
  if ("json" in outcome) return JSON.parse(outcome.json);
  throw explain(outcome.fault, codeFile ? basename(codeFile) : `the script ${call.purpose.tool}`, [...host.changed]);
}

function explain({ code, message, line }: Fault, source: string, changed: string[]): PinfoldError {
  const lines = [message, line === undefined ? `In ${source}.` : `At line ${line} of ${source}.`];
  if (changed.length > 0) {
    const more = changed.length > MOST_LISTED ? ` and ${changed.length - MOST_LISTED} more` : "";
    lines.push(`It had already changed ${changed.slice(0, MOST_LISTED).join(", ")}${more}. Each change can be undone.`);
  }
  return new PinfoldError(code, lines.join("\n"));
}
