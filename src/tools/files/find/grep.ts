import * as z from "zod";
import type { Query } from "../../../text/patterns/hits.js";
import { compilePattern } from "../../../text/patterns/regexp.js";
import { escapeRegExp } from "../../../text/patterns/wildcards.js";
import { count } from "../../../text/quantities.js";
import type { Call } from "../../../workspace/call.js";
import { statPlace } from "../../../workspace/files/read.js";
import { placesFor } from "../../../workspace/find/entries.js";
import { Page } from "../../page.js";
import { offset, READS, tool } from "../../tool.js";
import { grepFilters } from "./filters.js";
import { globs } from "./glob-lists.js";
import { type Matches, pageFiles, pageLines, upTo } from "./grep-lines.js";
import { explainGlob, explainPattern, type Wording } from "./misses.js";
import { notePassedOver } from "./passed-over.js";

const amount = z.int().min(0).optional();
const flag = z.boolean().optional();

/** What grep, ripgrep and the clients' own tools have. See `spellings.ts` for their names. */
const habits = {
  before: amount,
  after: amount,
  count: flag,
  type: globs.optional(),
  exclude: globs.optional(),
  unless: z.string().optional(),
  perFile: amount,
  wholeWord: flag,
  invert: flag,
  onlyMatching: flag,
};

const input = z.object({
  pattern: z.string(),
  path: z.string().optional(),
  glob: globs.optional().describe("Such as *.ts"),
  literal: flag,
  caseInsensitive: flag,
  context: amount.describe("Lines on each side."),
  filesOnly: flag,
  limit: amount.describe("The most matches to show."),
  offset,
  includeIgnored: flag,
  includeDocuments: flag.describe("Also search PDF and Office files."),
  multiline: flag.describe("A match may span lines."),
  ...habits,
});

type Args = z.output<typeof input>;

export const grep = tool({
  name: "Grep",
  description: "Finds lines by a JavaScript regular expression in a folder or file, as path:line:text.",
  input,
  unlisted: Object.keys(habits),
  op: "search",
  annotations: READS,
  paths: "absolute",

  async run(args, call): Promise<string> {
    const { offset, includeDocuments, context = 0, before = context, after = context } = args;
    const places = await placesFor(call, args.path);
    const options = { ...grepFilters(call, places, args.glob, args), includeDocuments };
    const { grep } = await import("../../../workspace/find/grep/index.js");
    const search = (wording: Wording): Matches => grep(call, places, queryFor(call, { ...args, ...wording }), options);
    const matches = args.perFile ? upTo(args.perFile, search(args)) : search(args);

    const byFile = args.filesOnly || args.count;
    const noun = byFile ? "file" : "matching line";
    const page = new Page<string>(call, { offset, limit: args.limit || undefined, noun, asLines: true });
    const style = { before, after, cutsLines: Number.isFinite(call.replyChars) };
    const sources = byFile ? await pageFiles(page, matches, args.count) : await pageLines(page, matches, style);

    const isEmpty = page.length === 0 && !offset;
    const isOneFile = places[0] && (await statPlace(call, places[0])).kind !== "folder";
    noteIdle(call, args, isOneFile);
    const { filesCovered } = await notePassedOver(call, { wants: "lines", isEmpty });
    if (isEmpty && filesCovered > 0 && !args.invert) await explainPattern(call, args, search, true);
    if (isEmpty && !isOneFile) {
      const filter = (["glob", "type", "exclude"] as const).filter((name) => args[name]).join(" and the ");
      if (filter) call.notices.push(`The ${filter} left ${count(filesCovered, "file")} to search.`);
      if (args.glob && filesCovered === 0) await explainGlob(call, places, args.glob, options);
    }

    const rows = page.finish();
    for (const path of sources.slice(0, rows.length)) call.shown.add(path);
    return rows.join("\n").replace(/^--\n/, "") || (offset ? "No more matches." : "No matches found.");
  },
});

function queryFor(call: Call, args: Args): Query {
  const { literal, caseInsensitive, multiline, wholeWord, invert, onlyMatching } = args;
  let source = literal ? escapeRegExp(args.pattern) : args.pattern;
  // It finds the same lines without a leading `.*`, far sooner, and shows where in a long line the match is.
  if (!multiline && !onlyMatching) source = source.replace(/^\.\*\??(?=[^?*+{])/, "");
  if (wholeWord) source = source.replace(/^(\(\?\w+\))?(.*)$/s, "$1(?<!\\w)(?:$2)(?!\\w)");
  const compile = (given: string, multiline?: boolean): RegExp =>
    compilePattern(given, { caseInsensitive, multiline, everyScript: true });
  return {
    pattern: compile(multiline ? source.replace(/(?:\r|\\r)(?=\n|\\n)/g, "") : source, multiline),
    unless: args.unless === undefined ? undefined : compile(args.unless),
    invert,
    excerpts: onlyMatching ? "matches" : Number.isFinite(call.replyChars) ? "around" : undefined,
  };
}

/** Names the arguments that another one leaves without effect. */
function noteIdle(call: Call, args: Args, isOneFile: boolean | undefined): void {
  const note = (names: (keyof Args)[], reason: string): void => {
    const given = names.filter((name) => args[name]);
    if (given.length > 0) call.notices.push(`Ignored ${given.join(" and ")}, since ${reason}.`);
  };
  if (isOneFile) note(["glob", "type", "exclude"], "path is one file");
  if (args.filesOnly || args.count) note(["context", "before", "after", "onlyMatching"], "only files are listed");
}
