import * as z from "zod";
import { unifiedDiff } from "../../text/diff/unified.js";
import { fenceFor } from "../../text/fence.js";
import { terminatorOf } from "../../text/lines/ends.js";
import { locate } from "../../workspace/access/locate.js";
import { editText } from "../../workspace/files/edit/by-text.js";
import { toText } from "../../workspace/files/read.js";
import { cutText, NOTICE_CHARS } from "../reply.js";
import { CHANGES, tool } from "../tool.js";
import { AS_TEXT } from "./structured.js";

export const editFile = tool({
  name: "edit_file",
  description:
    "Replaces text in a file, in order, all or none, and shows the diff. Each oldText must be unique. " +
    "Whole lines match whatever their indent.",
  input: z.object({
    path: z.string(),
    edits: z.array(z.object({ oldText: z.string(), newText: z.string() })),
    dryRun: z.boolean().optional().describe("Only show the diff."),
  }),
  op: "write",
  alsoReads: true,
  annotations: { ...CHANGES, idempotentHint: false },
  paths: "relative",
  structured: AS_TEXT,

  async run({ path, edits, dryRun }, call): Promise<string> {
    const place = await locate(call, path, "write");
    const replacements = edits.map((edit) => ({ ...edit, looseIndent: true }));
    const { before, bytes, encoding } = await editText(call, place, replacements, { dryRun });
    const shown = async (content: Buffer): Promise<string> => {
      const text = await toText(call, place, content, encoding);
      return text.replaceAll(terminatorOf(text) === "\r" ? "\r" : "\r\n", "\n");
    };
    const names = { oldName: `${place.path}\toriginal`, newName: `${place.path}\tmodified` };
    const body = await unifiedDiff(await shown(before), await shown(bytes), { ...names, context: 4 });
    const whole = `Index: ${place.path}\n${"=".repeat(67)}\n${body}`;
    const diff = cutText(whole, call.replyChars - NOTICE_CHARS - call.notices.join("\n\n").length);
    if (diff !== whole) {
      call.notices.push(`Showing ${diff.length} of the diff's ${whole.length} characters. Read the file for the rest.`);
    }
    const fence = fenceFor(diff, 3);
    return `${fence}diff\n${diff}${diff === whole ? "" : "\n"}${fence}\n\n`;
  },
});
