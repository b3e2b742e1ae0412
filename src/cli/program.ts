// Every command, with its flags and its help. A command's own code is loaded when it runs.
import { Command, Option } from "commander";
import { OPS, STATUSES } from "../store/records/audit.js";
import { VERSION } from "../version.js";
import { parseAddress } from "./address.js";
import { TO_FILTER, withCommonFlags } from "./flags.js";

const SINCE = "such as 30m, 1h, 7d or 2027-03-02T10:00Z";

const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;

export function createProgram(): Command {
  const program = new Command("pinfold")
    .description("File and web tools for AI agents: confined, byte-exact, crash-safe, undoable and audited.")
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("Add --help to see how it is used.")
    .addHelpText(
      "after",
      examples("pinfold serve ~/notes", "pinfold log --status denied", "pinfold undo --agent coder --since 1h"),
    );

  withCommonFlags(program.command("serve"))
    .description("serve the tools over MCP, on stdio or HTTP")
    .argument("[root...]", "the folders that agents may reach")
    .option("--http <[host:]port>", "serve on HTTP, with the console; port 0 picks a free one", parseAddress)
    .addHelpText(
      "after",
      examples(
        "pinfold serve ~/notes",
        "pinfold serve ~/notes --tools files,web --read-only",
        "pinfold serve --config team.json --http 0.0.0.0:7480",
      ),
    )
    .action(async (roots, flags) => (await import("./serve.js")).serve(roots, flags));

  withCommonFlags(program.command("call"))
    .description("call one tool; reads are remembered between calls")
    .argument("<tool>")
    .argument("[json]", "its arguments, or - to take them from standard input")
    .addHelpText("after", examples(`pinfold call Read '{"filePath": "/data/notes.txt"}'`, "pinfold call Undo"))
    .action(async (tool, json, flags) => (await import("./call.js")).call(tool, json, flags));

  withCommonFlags(program.command("run"))
    .description("have a model do a task with the tools")
    .argument("<task>", "what to do, or - to take it from standard input")
    .option("--model <provider:name>", "the provider is openai, anthropic, ollama or openai-compatible")
    .option("--base-url <url>", "the API's address, if it is not the provider's own")
    .option("--max-steps <count>", "the most requests to the model", "50")
    .option("--no-pictures", "for a model that takes only text")
    .addHelpText(
      "after",
      examples(
        'pinfold run "Fix the broken links in docs/" --model anthropic:claude-sonnet-4-6',
        'pinfold run "Which contracts end this year?" --model ollama:qwen3 --read-only',
      ),
    )
    .action(async (task, flags) => (await import("./run/index.js")).run(task, flags));

  withCommonFlags(program.command("tools"))
    .description("list the tools")
    .option("--json", "with their descriptions and schemas, as a model gets them")
    .addOption(new Option("--check", "run each script tool on its test values, for real").conflicts("json"))
    .addHelpText("after", examples("pinfold tools --tools services", "pinfold tools --config team.json --agent reader"))
    .action(async (flags) => (await import("./tools.js")).tools(flags));

  withCommonFlags(program.command("log"), TO_FILTER)
    .description("show the audit log, oldest first")
    .addOption(new Option("--op <op>", "only this operation").choices(OPS))
    .addOption(new Option("--status <status>", "only this outcome").choices(STATUSES))
    .option("--path <path>", "only this file, or what is in this folder")
    .option("--since <time>", SINCE)
    .option("--follow", "go on with new entries")
    .addOption(new Option("--json", "one JSON object a line").conflicts("csv"))
    .option("--csv", "for a spreadsheet")
    .addHelpText("after", examples("pinfold log --agent coder --since 1h", "pinfold log --status denied --follow"))
    .action(async (flags) => (await import("./log.js")).log(flags));

  withCommonFlags(program.command("history"), TO_FILTER)
    .description("list the changes, newest first")
    .argument("[path]", "only this file, or what is in this folder")
    .option("--since <time>", SINCE)
    .option("--conversation <id>", "only this conversation's")
    .option("--json", "one JSON object a line")
    .addHelpText("after", examples("pinfold history", "pinfold history src/main.ts --agent coder"))
    .action(async (path, flags) => (await import("./history.js")).history(path, flags));

  withCommonFlags(program.command("diff"), TO_FILTER)
    .description("show what one change did")
    .argument("<id>", "a change's id, from `pinfold history`")
    .addHelpText("after", examples("pinfold diff c5e0a41f97b2"))
    .action(async (id, flags) => (await import("./diff.js")).diff(id, flags));

  withCommonFlags(program.command("undo"), TO_FILTER)
    .description("revert changes, newest first; by default the last one")
    .argument("[id]", "a change's id, from `pinfold history`")
    .option("--since <time>", SINCE)
    .option("--conversation <id>", "only this conversation's, such as one `pinfold run`")
    .option("--path <path>", "only those to this file, or to what is in this folder")
    .option("--dry-run", "only show what would be reverted")
    .option("--yes", "do not ask before reverting several")
    .addHelpText("after", examples("pinfold undo c5e0a41f97b2", "pinfold undo --agent coder --since 1h --dry-run"))
    .action(async (id, flags) => (await import("./undo.js")).undo(id, flags));

  withCommonFlags(program.command("import"))
    .description("copy a folder of this machine into the store, as one change")
    .argument("<folder>")
    .argument("[to]", "a folder in the workspace, from the first root", ".")
    .option("--overwrite", "replace what is there and differs; history keeps it")
    .addHelpText("after", examples("pinfold import ./notes --config team.json"))
    .action(async (folder, to, flags) => (await import("./transfer.js")).importCommand(folder, to, flags));

  withCommonFlags(program.command("export"))
    .description("copy the store's files to a new folder of this machine, decrypted")
    .argument("<folder>")
    .argument("[from]", "a folder in the workspace, from the first root", ".")
    .addHelpText("after", examples("pinfold export ./backup --config team.json"))
    .action(async (folder, from, flags) => (await import("./transfer.js")).exportCommand(folder, from, flags));

  withCommonFlags(program.command("encrypt"))
    .description("bring the roots' files and history under the current key; run it again to resume")
    .addHelpText("after", examples("pinfold encrypt --config vault.json"))
    .action(async (flags) => (await import("./convert.js")).encrypt(flags));

  withCommonFlags(program.command("decrypt"))
    .description("make the roots' files and history plain again; run it again to resume")
    .addHelpText("after", examples("pinfold decrypt --config vault.json"))
    .action(async (flags) => (await import("./convert.js")).decrypt(flags));

  const task = program.command("task").description("list or remove the task folders in the first root");
  withCommonFlags(task.command("list"))
    .description("list the tasks, and which are in use")
    .option("--json", "one JSON object a line")
    .action(async (flags) => (await import("./task.js")).list(flags));
  withCommonFlags(task.command("clean"))
    .description("delete tasks for good; by default all that no live process has open")
    .argument("[id...]")
    .option("--dry-run", "only show which")
    .addHelpText("after", examples("pinfold task clean", "pinfold task clean job-17"))
    .action(async (ids, flags) => (await import("./task.js")).clean(ids, flags));

  withCommonFlags(program.command("console"))
    .description("watch, undo and try the tools in a browser")
    .option("--http <[host:]port>", "where to listen; by default a free port, for this machine only", parseAddress)
    .addHelpText("after", examples("pinfold console --root ~/notes", "pinfold console --config team.json --http 7481"))
    .action(async (flags) => (await import("./console.js")).openConsole(flags));

  return program;
}
