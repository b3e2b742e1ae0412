import * as z from "zod";
import { oneLine } from "../../text/characters.js";
import { numberLine } from "../../text/lines/numbering.js";
import { count } from "../../text/quantities.js";
import { locate } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import type { Findings } from "../../workspace/search/engine.js";
import type { Hit } from "../../workspace/search/hits.js";
import { NOTICE_CHARS } from "../reply.js";
import { READS, tool } from "../tool.js";
import { notePassedOver } from "./find/passed-over.js";

const DEFAULT_HITS = 10;
const MOST_HITS = 100;
const MOST_SKIPPED_NAMED = 10;

const NOTHING_FOUND = "No passage has any word of the query. Try other words, or Grep.";

export const search = tool({
  name: "Search",
  description:
    "Finds the passages that best fit a question or keywords in text, PDF, Office, mail, HTML and notebook files, " +
    "with their line or page. For an exact string, use Grep.",
  input: z.object({
    query: z.string(),
    path: z.string().optional().describe("A folder or file; default all roots."),
    limit: z.int().min(1).optional().describe(`How many passages; default ${DEFAULT_HITS}, at most ${MOST_HITS}.`),
  }),
  op: "search",
  annotations: READS,
  paths: "absolute",

  async run({ query, path, limit = DEFAULT_HITS }, call): Promise<string> {
    const place = path ? await locate(call, path, "read") : undefined;
    const { searchPlace } = await import("../../workspace/search/index.js");
    const findings = await searchPlace(call, place, query, Math.min(limit, MOST_HITS));
    const isEmpty = findings.hits.length === 0;
    await notePassedOver(call, { wants: "lines", isEmpty, ignoredAdvice: "Grep looks there with includeIgnored." });
    const gaps = describeGaps(findings);
    const room = call.replyChars - NOTICE_CHARS - [...gaps, ...call.notices].join().length;
    return [...showHits(call, findings, room), ...gaps].join("\n\n");
  },
});

/** As many whole passages as there is room for, and at least one. */
function showHits(call: Call, { hits, total }: Findings, room: number): string[] {
  if (hits.length === 0) return [NOTHING_FOUND];
  const shown: string[] = [];
  let left = room;
  for (const hit of hits) {
    const text = showHit(hit);
    left -= text.length + 2;
    if (left < 0 && shown.length > 0) break;
    shown.push(text);
    call.shown.add(hit.path);
  }
  if (shown.length === total) return shown;
  const canShowMore = shown.length === hits.length && hits.length < MOST_HITS;
  const advice = `${canShowMore ? "Raise limit, or narrow" : "Narrow"} the query or the path, for others.`;
  return [...shown, `(The best ${shown.length} of ${count(total, "passage")}. ${advice})`];
}

function showHit({ path, page, cell, line, lines }: Hit): string {
  const part = page ? `page ${page}` : cell && `cell ${cell}`;
  const body = lines.map(([number, text]) => (part ? text : numberLine(number, text)));
  return [`${oneLine(path)}, ${part ?? `line ${line}`}`, ...body].join("\n");
}

/** What was not searched. */
function describeGaps({ skipped, pending }: Findings): string[] {
  const named = skipped.slice(0, MOST_SKIPPED_NAMED).map(({ path, reason }) => oneLine(`${path}: ${reason}`));
  if (skipped.length > named.length) {
    named.push(`and ${skipped.length - named.length} more. A narrower path names them.`);
  }
  return [
    ...(pending > 0 ? [`Not indexed yet, and so not searched: ${count(pending, "file")}. Search again to go on.`] : []),
    ...(named.length > 0 ? [[`Skipped ${count(skipped.length, "file")}:`, ...named].join("\n")] : []),
  ];
}
