import * as z from "zod";
import { toPinfoldError } from "../../errors.js";
import { oneLine } from "../../text/characters.js";
import type { Call } from "../../workspace/call.js";
import { readExcerpt } from "../../workspace/find/excerpt.js";
import { withText } from "../../workspace/find/text-file.js";
import { refit } from "../fit.js";
import { NOTICE_CHARS } from "../reply.js";
import { READS, tool } from "../tool.js";
import { AS_TEXT } from "./structured.js";

const SEPARATOR = "\n---\n";
const CUT_NOTE_CHARS = 250;

export const readMultipleFiles = tool({
  name: "read_multiple_files",
  description: "Reads several text files at once. One that fails does not stop the others.",
  input: z.object({ paths: z.array(z.string()).min(1) }),
  op: "read",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run({ paths }, call): Promise<string> {
    const sections: string[] = [];
    let room = call.replyChars - NOTICE_CHARS;
    for (const [index, path] of paths.entries()) {
      // A large file must leave the later ones room at least to say how to get them.
      const kept = Math.min((paths.length - index - 1) * NOTICE_CHARS, call.replyChars / 2);
      const share = Number.isFinite(room) ? Math.max(room - kept, Math.min(room, 2 * NOTICE_CHARS)) : room;
      if (index > 0 && share < NOTICE_CHARS + path.length) {
        call.notices.push(`Showing ${index} of ${paths.length} files. Ask again for the rest.`);
        break;
      }
      const section = await sectionFor(call, path, Math.max(1, share - path.length - CUT_NOTE_CHARS));
      sections.push(section);
      room -= call.sizeOf(section + SEPARATOR);
    }
    return sections.join(SEPARATOR);
  },
});

/** Each file has an audit entry of its own, so that a refusal is on the record too. */
async function sectionFor(call: Call, path: string, room: number): Promise<string> {
  try {
    const { text, cut } = await call.child("read", (child) =>
      withText(child, path, (source) =>
        refit(
          child,
          room,
          (room) => readExcerpt(child, source, { room }),
          (excerpt) => excerpt.text,
        ),
      ),
    );
    return `${oneLine(path)}:\n${text}\n${cut ? `${cut.summary} Go on with read_text_file, offset=${cut.next}.\n` : ""}`;
  } catch (error) {
    call.signal.throwIfAborted();
    return `${oneLine(path)}: Error - ${toPinfoldError(error).message}`;
  }
}
