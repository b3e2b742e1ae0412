import { constants } from "node:os";
import { basename } from "node:path";
import { isatty } from "node:tty";
import type { Command } from "commander";
import spawn from "cross-spawn";
import { messageOf } from "../../../errors.js";
import { record } from "../../../workspace/record/index.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { complain } from "../../terminal.js";
import { examples } from "../../usage.js";
import { showProgress } from "./progress.js";

const SIGNALS = ["SIGINT", "SIGQUIT", "SIGTERM", "SIGHUP", "SIGUSR2"] as const;

/** An exit status, or the signal that ended a command. */
type Ending = number | NodeJS.Signals;

export function addTo(program: Command): void {
  withCommonFlags(program.command("record"), "whose change it is; by default the command's name")
    .description("run a command, and keep what it changes as one change that can be undone")
    .usage("[options] -- <command...>")
    .argument("<command...>", "the program and its arguments")
    .addHelpText("after", examples("pinfold record --agent aider -- aider", "pinfold record -- npx eslint --fix ."))
    .action(recordCommand);
}

async function recordCommand([program = "", ...args]: string[], flags: CommonFlags): Promise<void> {
  const options = { agent: flags.agent ?? basename(program), label: [program, ...args].map(quoted).join(" ") };
  let ending: Ending | undefined;
  try {
    await inWorkspace(flags, ({ core }) => {
      const work = async (): Promise<void> => {
        ending = await run(program, args, flags.task === undefined ? undefined : core.roots[0]);
      };
      return record(core, options, work, process.stderr.isTTY ? showProgress : undefined);
    });
  } catch (error) {
    complain(
      `${messageOf(error)} ${ending === undefined ? "The command was not run." : "The command ran, but is not recorded."}`,
    );
    ending ||= 1;
  }
  if (typeof ending === "string") {
    process.exitCode = 128 + constants.signals[ending];
    if (SIGNALS.some((signal) => signal === ending) || ending === "SIGKILL")
      process.removeAllListeners(ending).kill(process.pid, ending);
  } else process.exitCode = ending;
}

/** From here on, signals are the command's. They do not stop the look that follows it. */
function run(program: string, args: string[], cwd: string | undefined): Promise<Ending> {
  const child = spawn(program, args, { stdio: "inherit", cwd });
  for (const signal of SIGNALS) {
    // A terminal sends these two to the command itself, and to many programs a second one means "now".
    const isTyped = isatty(0) && (signal === "SIGINT" || signal === "SIGQUIT");
    if (signal in constants.signals) process.on(signal, () => isTyped || child.kill(signal));
  }
  return new Promise((resolve) => {
    child.on("exit", (status, signal) => resolve(signal ?? status ?? 1));
    child.on("error", ({ code }: NodeJS.ErrnoException) => {
      complain(`${program} ${code === "ENOENT" ? "was not found" : `cannot be run (${code})`}. Check the command.`);
      resolve(code === "ENOENT" ? 127 : 126);
    });
  });
}

function quoted(word: string): string {
  return /^[^\s"'$`\\;&|<>()*?]+$/.test(word) ? word : word.includes("'") ? JSON.stringify(word) : `'${word}'`;
}
