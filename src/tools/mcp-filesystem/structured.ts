import * as z from "zod";
import { textOf } from "../reply.js";
import type { Tool } from "../tool.js";

/** The reply's text again, with any notice of a cut, since a client may show only this. */
export const AS_TEXT: NonNullable<Tool["structured"]> = {
  schema: z.object({ content: z.string() }),
  of: (content) => ({ content: textOf({ content }) }),
};
