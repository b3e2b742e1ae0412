import { text } from "node:stream/consumers";
import type { Command } from "commander";
import { messageOf } from "../../../errors.js";
import { formatSize } from "../../../text/quantities.js";
import { PRESET_NAMES } from "../../../tools/catalog.js";
import type { Block } from "../../../tools/reply.js";
import { type CommonFlags, inWorkspace, withCommonFlags } from "../../flags.js";
import { forOutput, note, onInterrupt, print } from "../../terminal.js";
import { examples, UsageError } from "../../usage.js";

export function addTo(program: Command): void {
  withCommonFlags(program.command("call"))
    .description("call one tool; reads are remembered between calls")
    .argument("<tool>")
    .argument("[json]", "its arguments, or - to take them from standard input")
    .addHelpText("after", examples(`pinfold call Read '{"filePath": "/data/notes.txt"}'`, "pinfold call Undo"))
    .action(call);
}

async function call(name: string, json: string | undefined, flags: CommonFlags): Promise<void> {
  const args = parseJson(json === "-" ? await text(process.stdin) : (json ?? "{}"));
  // A person who names a tool and configures nothing means that tool, whatever its preset.
  const tools = flags.tools ?? (flags.config === undefined ? PRESET_NAMES : undefined);
  const { content, isError } = await inWorkspace({ ...flags, tools }, (workspace) =>
    workspace.standingAgent(flags.agent).answer(name, args, { signal: onInterrupt() }),
  );
  const shown = content.map(describe).join("\n");
  if (isError) {
    note(shown);
    process.exitCode = 1;
  } else await print(forOutput(shown), shown.endsWith("\n") ? "" : "\n");
}

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    throw new UsageError(`The arguments are not JSON (${messageOf(error)}). Quote them, as in '{"path": "a.txt"}'.`);
  }
}

function describe(block: Block): string {
  if (block.type === "text") return block.text;
  const [mimeType, data] =
    block.type === "resource" ? [block.resource.mimeType, block.resource.blob] : [block.mimeType, block.data];
  return `[${mimeType}, ${formatSize(Buffer.byteLength(data, "base64"))}]`;
}
