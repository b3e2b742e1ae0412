import * as z from "zod";
import { locate, type Place } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { type Edited, editText } from "../../workspace/files/edit/by-text.js";
import { CHANGES, tool } from "../tool.js";

const replacement = z.object({
  old_string: z.string(),
  new_string: z.string(),
  replace_all: z.boolean().optional(),
});

export const edit = tool({
  name: "Edit",
  description:
    "Replaces exact text in a file that you have read. Copy old_string from after the line number and →, with its " +
    "indentation. It must be unique, unless replace_all is set. Add no emojis unasked.",
  input: z.object({ filePath: z.string(), ...replacement.shape }),
  op: "write",
  alsoReads: true,
  annotations: CHANGES,
  paths: "absolute",
  run: ({ filePath, ...only }, call): Promise<string> => applyEdits(call, filePath, [only]),
});

export const multiEdit = tool({
  name: "MultiEdit",
  description: "Makes several Edits to one file, in order, all or none.",
  input: z.object({ filePath: z.string(), edits: z.array(replacement).min(1) }),
  op: "write",
  alsoReads: true,
  annotations: CHANGES,
  paths: "absolute",
  run: ({ filePath, edits }, call): Promise<string> => applyEdits(call, filePath, edits),
});

async function applyEdits(call: Call, filePath: string, edits: z.output<typeof replacement>[]): Promise<string> {
  const place = await locate(call, filePath, "write");
  const replacements = edits.map((edit) => ({
    oldText: edit.old_string,
    newText: edit.new_string,
    all: edit.replace_all,
  }));
  return showEdit(call, place, await editText(call, place, replacements, { readFirst: true }));
}

export function showEdit(call: Call, place: Place, { snippet }: Pick<Edited, "snippet">): string {
  const heading = `The file ${place.shown} has been updated. Here's the result of running \`cat -n\` on a snippet of the edited file:`;
  return `${heading}\n${snippet(call.replyChars - [heading, ...call.notices, ""].join("\n\n").length)}`;
}
