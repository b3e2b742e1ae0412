// Shows a run's steps as they happen. They go to stderr, so that stdout holds only the outcome.

import { plainText } from "../../../../adapters/content.js";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { prefixOf } from "../../../../store/paths.js";
import { shorten } from "../../../../text/characters.js";
import { harmless, note, paint } from "../../../terminal.js";
import type { Watcher } from "./loop.js";

const { stderr } = process;
const ERASE_LINE = "\r\x1b[K";
const INDENT = "    ";
/** How much of one argument, and of a whole line in a pipe, is shown. */
const ARGUMENT_CHARS = 60;
const LINE_CHARS = 200;

export function watchSteps({ core, roots }: WorkspaceHandle): Watcher {
  const prefix = prefixOf(roots[0] ?? "");
  // A secret is masked before any cut, which could leave a part of it.
  const brief = (text: string, room: number): string => shorten(core.secrets.mask(text).replaceAll(prefix, ""), room);
  const line = (text: string, taken = 0): string =>
    harmless(brief(text, (stderr.columns || LINE_CHARS) - taken - INDENT.length - 1));
  const argument = ([name, value]: [string, unknown]): string =>
    `${name}=${brief(JSON.stringify(value), ARGUMENT_CHARS)}`;

  return {
    async waiting(step, request) {
      if (!stderr.isTTY) return request;
      stderr.write(paint("dim", `${label(step)}Waiting for the model…`, stderr));
      return request.finally(() => stderr.write(ERASE_LINE));
    },
    said(text): void {
      if (text.trim() !== "") note(harmless(core.secrets.mask(text.trim()), "\n\t"));
    },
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
