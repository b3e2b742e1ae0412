import * as z from "zod";
import { readExcerpt } from "../../workspace/find/excerpt.js";
import { withText } from "../../workspace/find/text-file.js";
import { NOTICE_CHARS } from "../reply.js";
import { READS, tool } from "../tool.js";

export const readTextFile = tool({
  name: "readTextFile",
  description: "Gives a file's text. For a large file, use sliceFile or grepFile.",
  input: z.object({ path: z.string() }),
  op: "read",
  annotations: READS,
  paths: "relative",

  run: ({ path }, call): Promise<string> =>
    withText(call, path, async (source) => {
      const { text, cut } = await readExcerpt(call, source, { room: call.replyChars - NOTICE_CHARS });
      if (cut) call.notices.push(`${cut.summary} Go on with sliceFile, start=${cut.next}.`);
      return text;
    }),
});
