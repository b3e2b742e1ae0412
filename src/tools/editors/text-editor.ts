// Anthropic's text editor, version 20250728. The models know it from training, so it has no description.
import * as z from "zod";
import { PinfoldError } from "../../errors.js";
import type { Part } from "../../formats/content.js";
import type { LineChange } from "../../text/edit/by-line.js";
import { splitLines } from "../../text/lines/read.js";
import { count } from "../../text/quantities.js";
import { locate } from "../../workspace/access/locate.js";
import { recall } from "../../workspace/conversation/sights.js";
import { editLines } from "../../workspace/files/edit/by-line.js";
import { editText } from "../../workspace/files/edit/by-text.js";
import { showEdit } from "../files/edit.js";
import { readPlace } from "../files/read.js";
import { write } from "../files/write.js";
import { CHANGES, READS, tool } from "../tool.js";
import { editor } from "./editor.js";
import { showFolder } from "./folder.js";
import { inEditorTerms } from "./terms.js";

const common = { name: "str_replace_based_edit_tool", description: "", paths: "relative" } as const;
const changing = { ...common, op: "write", annotations: CHANGES } as const;
const command = z.object({ command: z.string(), path: z.string() });

const view = tool({
  ...common,
  input: command.extend({ view_range: z.array(z.int()).length(2).optional() }),
  forLines: ({ first = 1, last = -1 }) => ({ view_range: [first, last] }),
  op: "read",
  annotations: READS,

  async run({ path, view_range }, call): Promise<string | Part[]> {
    const place = await locate(call, path, "read");
    if ((await call.workspace.store.files.stat(place.path))?.kind === "folder") return showFolder(call, place);
    // The editor has no argument that asks for an unchanged file again.
    return readPlace(call, place, { ...(view_range && extentOf(view_range)), force: true });
  },

  show: (result) => result,
});

const create = tool({
  ...changing,
  input: command.extend({ file_text: z.string() }),
  run: ({ path, file_text }, call): Promise<string> => write.run({ filePath: path, content: file_text }, call),
});

const replace = tool({
  ...changing,
  input: command.extend({ old_str: z.string(), new_str: z.string().optional() }),

  async run({ path, old_str, new_str = "" }, call): Promise<string> {
    const place = await locate(call, path, "write");
    // It needs no view. After one, it follows Edit's rules for a changed file and for a notebook's cells.
    const readFirst = (await recall(call, place.path)) !== undefined;
    return showEdit(call, place, await editText(call, place, [{ oldText: old_str, newText: new_str }], { readFirst }));
  },
});

const insert = tool({
  ...changing,
  // Older models spell it `new_str`.
  input: command.extend({
    insert_line: z.int().min(0),
    insert_text: z.string().optional(),
    new_str: z.string().optional(),
  }),

  async run({ path, insert_line, new_str, insert_text = new_str }, call): Promise<string> {
    const place = await locate(call, path, "write");
    if (insert_text === undefined) throw new PinfoldError("invalid", "insert_text is empty. Give the lines to insert.");
    if (/\.ipynb$/i.test(place.path)) {
      throw new PinfoldError("unsupported", "A notebook is shown as cells, not as numbered lines. Use str_replace.");
    }
    const find = (lines: string[]): LineChange[] => [insertion(lines, insert_line, insert_text)];
    return showEdit(call, place, await editLines(call, place, find, { byNumber: true }));
  },
});

/** In a PDF the range counts pages, and in a notebook cells. */
function extentOf([first = 1, last = -1]: number[]): { offset: number; limit?: number; pages: string } {
  if (first >= 1 && last === -1) return { offset: first, pages: `${first}-` };
  if (first >= 1 && last >= first) return { offset: first, limit: last - first + 1, pages: `${first}-${last}` };
  throw new PinfoldError("invalid", "view_range is [first, last]. Lines count from 1, and -1 is the end.");
}

function insertion(lines: string[], after: number, text: string): LineChange {
  const total = lines.length - (lines.at(-1) === "" ? 1 : 0);
  if (after <= total) return { start: after, removed: 0, added: splitLines(text) };
  const message = `insert_line ${after} is past the end: the file has ${count(total, "line")}. Use 0 to ${total}.`;
  throw new PinfoldError("invalid", message);
}

export const textEditor = editor(common.name, "command", {
  view: inEditorTerms(view),
  create: inEditorTerms(create),
  str_replace: inEditorTerms(replace),
  insert: inEditorTerms(insert),
});
