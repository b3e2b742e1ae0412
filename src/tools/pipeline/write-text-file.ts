import * as z from "zod";
import { locate, toRelative } from "../../workspace/access/locate.js";
import { writeText } from "../../workspace/files/write.js";
import { CHANGES, tool } from "../tool.js";

export const writeTextFile = tool({
  name: "writeTextFile",
  description: "Creates a file with its folders, or replaces one. History keeps what it replaces.",
  input: z.object({ path: z.string(), content: z.string() }),
  op: "write",
  annotations: { ...CHANGES, idempotentHint: true },
  paths: "relative",

  async run({ path, content }, call): Promise<{ ok: true; path: string; bytes: number }> {
    const place = await locate(call, path, "write");
    const { bytes } = await writeText(call, place, content);
    return { ok: true, path: toRelative(call, place.path), bytes };
  },
});
