// Shows a run's steps as they happen. They go to stderr, so that stdout holds only the outcome.

import { plainText } from "../../../../adapters/content.js";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { prefixOf } from "../../../../store/paths.js";
import { shorten } from "../../../../text/characters.js";
import type { Reply } from "../../../../tools/reply.js";
import { harmless, note, paint } from "../../../terminal.js";
import { Speech } from "./speech.js";

const { stderr } = process;
const INDENT = "    ";
/** How much of one argument, and of a whole line in a pipe, is shown. */
const ARGUMENT_CHARS = 60;
const LINE_CHARS = 200;

export interface Watcher {
  /** Gives what `ask` gives, and shows the model's words meanwhile. */
  listen<T>(step: number, ask: (show: (text: string) => void) => Promise<T>): Promise<T>;
  /** Something went wrong, and the run goes on. */
  remark(text: string): void;
  calling(step: number, tool: string, args: unknown): void;
  replied(reply: Reply): void;
}

export function watchSteps({ core, roots }: WorkspaceHandle): Watcher {
  const prefix = prefixOf(roots[0] ?? "");
  // A secret is masked before any cut, which could leave a part of it.
  const brief = (text: string, room: number): string => shorten(core.secrets.mask(text).replaceAll(prefix, ""), room);
  const line = (text: string, taken = 0): string =>
    harmless(brief(text, (stderr.columns || LINE_CHARS) - taken - INDENT.length - 1));
  const argument = ([name, value]: [string, unknown]): string =>
    `${name}=${brief(JSON.stringify(value), ARGUMENT_CHARS)}`;

  return {
    async listen(step, ask) {
      const speech = new Speech(core.secrets, `${label(step)}Waiting for the model…`);
      try {
        const reply = await ask((text) => speech.add(text));
        speech.complete();
        return reply;
      } finally {
        speech.close();
      }
    },
    remark: (text) => note(paint("yellow", harmless(core.secrets.mask(text)), stderr)),
    calling(step, tool, args): void {
      const name = line(tool);
      const given = args instanceof Object ? Object.entries(args).map(argument).join(" ") : String(args);
      note(`${paint("dim", label(step), stderr)}${paint("cyan", name, stderr)} ${line(given, name.length + 1)}`);
    },
    replied(reply): void {
      note(INDENT + paint(reply.isError ? "red" : "dim", line(gist(plainText(reply, "[picture]"))), stderr));
    },
  };
}

function label(step: number): string {
  return `${step}.`.padEnd(INDENT.length - 1).concat(" ");
}

/** A reply's first line, without Read's repetition of the path or Edit's introduction to its snippet. */
function gist(text: string): string {
  const [first = ""] = text.replace(/^File: .*\n/, "").split("\n", 1);
  return first.replace(/ Here's the result of .*/, "");
}
