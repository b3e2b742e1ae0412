import * as z from "zod";
import { locate } from "../../workspace/access/locate.js";
import { writeText } from "../../workspace/files/write.js";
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
  op: "write",
  annotations: { ...CHANGES, idempotentHint: true },
  paths: "absolute",

  async run({ filePath, content = "", encoding }, call): Promise<string> {
    const place = await locate(call, filePath, "write");
    const { created, bytes } = await writeText(call, place, content, { encoding, readFirst: true });
    return `Successfully ${created ? "created" : "overwrote"} file: ${place.shown} (${bytes} bytes)`;
  },
});
