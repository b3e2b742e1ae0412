// A hook never blocks or approves a call. Whatever goes wrong, it soon ends with status 1, and says why on stderr.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Fields, Hooks, Moment } from "../../../../clients/client.js";
import { CLIENTS } from "../../../../clients/index.js";
import { defaultStateFolder, expandHome } from "../../../../config/folders.js";
import { messageOf, PinfoldError } from "../../../../errors.js";
import { suggest } from "../../../../text/suggest.js";
import { follow, rootFor } from "../../../../workspace/record/moments.js";
import { openRecorder } from "../../../../workspace/record/open.js";
import type { CommonFlags as Flags } from "../../../flags.js";
import { complain } from "../../../terminal.js";
import { noteRun, type Run } from "./runs.js";

/** How long a hook waits in all, as for a lock. Its own work does not count. */
const PATIENCE_MS = 8000;

const OPTIONS = {
  config: { type: "string" },
  root: { type: "string", multiple: true },
  state: { type: "string" },
  agent: { type: "string" },
} as const;

export async function runHook(args: string[]): Promise<never> {
  const name = parseArgs({ args, options: OPTIONS, strict: false }).positionals[0] ?? "";
  const hooks = CLIENTS.find((client) => client.name === name)?.hooks;
  // The current folder may be one that the command has just removed, so it is asked for only if it is needed.
  const run: Run = { client: name, state: absolute(defaultStateFolder()), roots: ["."] };
  let moment: Moment | undefined;

  function leave(error?: unknown): never {
    if (error) complain(`Not recorded: ${messageOf(error)}`);
    if (hooks && (moment || error)) noteRun({ ...run, phase: moment?.phase }, error ? messageOf(error) : undefined);
    const answer = (moment && hooksOf(moment.agent))?.answer ?? hooks?.answer;
    if (answer) process.stdout.write(answer(moment));
    process.exit(error ? 1 : 0);
  }

  process.on("uncaughtException", leave);
  const patience = watchWaiting(leave);
  try {
    const flags: Flags = parseArgs({ args, options: OPTIONS, allowPositionals: true }).values;
    Object.assign(
      run,
      flags.state && { state: absolute(flags.state) },
      flags.root && { roots: flags.root.map(absolute) },
    );
    moment = (hooks ?? refuse(name)).read(await readEvent());
    if (moment) await serve(run, flags, { ...moment, agent: flags.agent ?? moment.agent }, patience);
  } catch (error) {
    leave(error);
  }
  leave();
}

async function serve(run: Run, flags: Flags, moment: Moment, patience: NodeJS.Timeout): Promise<void> {
  if (!flags.root && moment.cwd) run.roots = [moment.cwd];
  const configured =
    flags.config === undefined ? undefined : await (await import("./whole.js")).readSettings(flags.config);
  if (configured && flags.state === undefined) run.state = configured.state;
  const roots = flags.root ? run.roots : (configured?.roots ?? []);
  const settings = { base: ".", ...configured, state: run.state, roots: [...roots] };
  const recorder = await openRecorder(settings, (store) => rootFor(store, moment));
  run.roots = recorder.roots;
  await follow(recorder, moment);
  clearInterval(patience);
  if (moment.phase === "stop") await (await import("./whole.js")).sweep(recorder, configured);
  await recorder.store.close();
}

function watchWaiting(giveUp: (error: PinfoldError) => void): NodeJS.Timeout {
  const message = `The hook waited for ${PATIENCE_MS / 1000} s. Another program may hold a lock on the state folder.`;
  return setInterval(() => {
    if (performance.eventLoopUtilization().idle > PATIENCE_MS) giveUp(new PinfoldError("timeout", message));
  }, 250);
}

const absolute = (path: string): string => resolve(expandHome(path));
const hooksOf = (name: string): Hooks | undefined => CLIENTS.find((client) => client.name === name)?.hooks;

function refuse(name: string): never {
  const names = CLIENTS.flatMap((client) => (client.hooks ? [client.name] : []));
  throw new PinfoldError("invalid", `"${name}" is no client with hooks. ${suggest(name, names)}`);
}

async function readEvent(): Promise<Fields> {
  const chunks: Buffer[] = [];
  if (!process.stdin.isTTY) for await (const chunk of process.stdin) chunks.push(chunk);
  try {
    // The decoder drops the byte-order mark that PowerShell sends.
    const event = JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
    if (typeof event.hook_event_name === "string") return event;
  } catch {
    // The parser's message would quote the input, which may hold a secret.
  }
  throw new PinfoldError(
    "invalid",
    'Standard input is not a JSON object with "hook_event_name", as a client sends it.',
  );
}
