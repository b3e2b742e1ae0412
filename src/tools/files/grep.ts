import * as z from "zod";
import { compilePattern } from "../../text/patterns/regexp.js";
import { escapeRegExp } from "../../text/patterns/wildcards.js";
import { placesFor } from "../../workspace/find/entries.js";
import { Glob } from "../../workspace/find/glob.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";
import { pageFiles, pageLines } from "./grep-lines.js";
import { ignoredHint, skipFor } from "./ignored.js";

export const grep = tool({
  name: "Grep",
  description: "Finds lines by a JavaScript regular expression in a folder or file, as path:line:text.",
  input: z.object({
    pattern: z.string(),
    path: z.string().optional(),
    glob: z.string().optional().describe("Such as *.ts"),
    literal: z.boolean().optional(),
    caseInsensitive: z.boolean().optional(),
    context: z.int().min(0).optional().describe("Lines on each side."),
    filesOnly: z.boolean().optional(),
    limit: z.int().min(0).optional().describe("The most matches to show."),
    offset,
    includeIgnored: z.boolean().optional(),
  }),
  op: "search",
  annotations: READS,
  paths: "absolute",

  async run(args, call): Promise<string> {
    const { filesOnly, offset, includeIgnored } = args;
    const places = await placesFor(call, args.path);
    const pattern = compilePattern(args.literal ? escapeRegExp(args.pattern) : args.pattern, args.caseInsensitive);
    const glob = args.glob === undefined ? undefined : new Glob(args.glob, call.signal, { anyDepth: true });
    const { grep: search } = await import("../../workspace/find/grep.js");
    const matches = search(call, places, pattern, { glob, skip: skipFor(includeIgnored) });
    const noun = filesOnly ? "file" : "matching line";
    const page = new Page<string>(call, { offset, limit: args.limit || undefined, noun, asLines: true });
    if (filesOnly) await pageFiles(page, matches);
    else await pageLines(page, matches, { context: args.context ?? 0, cutsLines: Number.isFinite(call.replyChars) });
    const shown = page.finish().join("\n").replace(/^--\n/, "");
    const hint = args.pattern.includes("\n") || args.pattern.includes("\\n") ? " A match lies within one line." : "";
    return shown || (offset ? "No more matches." : `No matches found.${hint}${ignoredHint(includeIgnored)}`);
  },
});
