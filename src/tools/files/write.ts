import * as z from "zod";
import { formatSize } from "../../text/quantities.js";
import { locate } from "../../workspace/access/locate.js";
import { writeText } from "../../workspace/files/write.js";
import { warn } from "../../workspace/slips/index.js";
import { CHANGES, tool } from "../tool.js";

export const write = tool({
  name: "Write",
  description:
    "Creates a file with its folders, or overwrites one that you have read. Prefer Edit for an existing file. " +
    "Add no documents or emojis unasked.",
  input: z.object({
    filePath: z.string(),
    content: z.string().optional(),
    encoding: z.string().optional().describe("Only to convert: a file keeps its own, and a new one is UTF-8."),
  }),
  keepsEmpty: ["content"],
  op: "write",
  annotations: { ...CHANGES, idempotentHint: true },
  paths: "absolute",

  async run({ filePath, content, encoding }, call): Promise<string> {
    const place = await locate(call, filePath, "write");
    const { created, bytes, replaced } = await writeText(call, place, content ?? "", { encoding, readFirst: true });
    const isEmptied = content === undefined && replaced > 0;
    warn(call, isEmptied && `No content was given, so the file was emptied of its ${formatSize(replaced)}.`);
    return `Successfully ${created ? "created" : "overwrote"} file: ${place.shown} (${bytes} bytes)`;
  },
});
