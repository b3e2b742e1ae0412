import * as z from "zod";
import { withText } from "../../workspace/find/text-file.js";
import { READS, tool } from "../tool.js";

export const lineCount = tool({
  name: "lineCount",
  description: "Counts a file's lines.",
  input: z.object({ path: z.string() }),
  op: "read",
  annotations: READS,
  paths: "relative",
  run: ({ path }, call): Promise<number> => withText(call, path, async (source) => (await source.survey()).lineCount),
});
