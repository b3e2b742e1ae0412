// Telling a person, or an agent, why a change was left alone and what can be done about it.

import { isWithin } from "../../../store/paths.js";
import type { Change } from "../../../store/records/changes.js";
import { contentAdded, contentLost, pathsOf, type Step } from "../../../store/records/steps.js";
import { MOST_MERGED, type Overlap } from "../../../text/diff/merge.js";
import { quoteName } from "../../../text/diff/unified.js";
import { decodeText } from "../../../text/encoding/detect.js";
import { splitLines } from "../../../text/lines/read.js";
import { count, formatSize } from "../../../text/quantities.js";
import type { Caller } from "../../call.js";
import { keptBody } from "../../change/item.js";
import { requireChange, visibleChanges } from "../changes.js";
import { bytesOf } from "../take-out.js";
import type { Objection } from "./ground.js";
import type { Series } from "./series.js";

/** A file that keeps a change from being undone. */
export interface Clash {
  path: string;
  /** The rest of a sentence that starts with the path. */
  reason: string;
  /** The later change that is in the way, if history has it. */
  by?: Change;
  /** The first of the places that both changed, each cut to a length that can be read. */
  overlaps: Overlap[];
}

const MOST = { files: 10, overlaps: 5, lines: 12, chars: 240, suspects: 20 };

const REASONS: Record<Objection["cause"], string> = {
  changed: "has changed since",
  gone: "has been moved or deleted since",
  taken: "has changed since: something else is there now",
  binary: "has changed since, and is binary",
  encoding: "has changed since, and has another encoding",
  size: `has changed since, and is too large to merge (${formatSize(MOST_MERGED.bytes)} or ${MOST_MERGED.lines} lines)`,
};

export async function clashesOf(
  caller: Caller,
  series: Series,
  change: Change,
  objections: Objection[],
): Promise<Clash[]> {
  const clashes: Clash[] = [];
  for (const [index, { path, movedTo, cause, overlaps = [] }] of objections.entries()) {
    const isShown = caller.policy.shows(path, "file");
    const isDetailed = isShown && index < MOST.files;
    const by = isDetailed ? await findCulprit(caller, series, change, movedTo ?? path, overlaps) : undefined;
    const moved = movedTo && isShown ? `is now ${quoteName(movedTo)}, and ` : "";
    const reason = moved + REASONS[cause] + (by ? `, last by "${by.agent}" in change ${by.id}` : "");
    clashes.push({
      path: isShown ? path : change.path,
      reason,
      ...(by && { by }),
      overlaps: isDetailed ? overlaps.slice(0, MOST.overlaps).map(shortened) : [],
    });
  }
  return clashes;
}

/** The last change that touched those lines or, without lines, the file. */
async function findCulprit(
  caller: Caller,
  series: Series,
  undone: Change,
  path: string,
  overlaps: Overlap[],
): Promise<Change | undefined> {
  let suspects = 0;
  for await (const later of visibleChanges(caller, { path })) {
    if (later.id === undone.id || later.time < undone.time) break;
    if (!series.isInForce(later)) continue;
    if (overlaps.length === 0) return later;
    if (++suspects > MOST.suspects) break;
    for (const step of (await requireChange(caller, later.id)).steps) {
      if (pathsOf(step).some((end) => isWithin(path, end)) && (await touchesLines(caller, step, overlaps)))
        return later;
    }
  }
  return undefined;
}

async function touchesLines({ workspace }: Caller, step: Step, overlaps: Overlap[]): Promise<boolean> {
  const [lost, added] = await Promise.all(
    [contentLost(step), contentAdded(step)].map(async (content) => {
      if (!content || content.size > MOST_MERGED.bytes) return [];
      const bytes = await bytesOf(keptBody(workspace.store, content)).catch(() => undefined);
      return splitLines((bytes && (await decodeText(bytes))) ?? "");
    }),
  );
  const balance = new Map<string, number>();
  for (const line of lost ?? []) balance.set(line, (balance.get(line) ?? 0) - 1);
  for (const line of added ?? []) balance.set(line, (balance.get(line) ?? 0) + 1);
  return overlaps.some(({ after, now }) => [...after, ...now].some((line) => line.trim() !== "" && balance.get(line)));
}

function shortened({ line, before, after, now }: Overlap): Overlap {
  const cut = (lines: string[]): string[] => [
    ...lines
      .slice(0, MOST.lines)
      .map((text) => (text.length > MOST.chars ? `${text.slice(0, MOST.chars).toWellFormed()}…` : text)),
    ...(lines.length > MOST.lines ? [`…and ${count(lines.length - MOST.lines, "more line")}`] : []),
  ];
  return { line, before: cut(before), after: cut(after), now: cut(now) };
}

/** Its first sentence goes into the audit log, and so quotes no file. */
export function describeConflict({ id }: Change, clashes: Clash[], isForPerson: boolean): string {
  const [first, ...others] = clashes.slice(0, MOST.files).map(({ path, reason, overlaps }) => {
    const quoted = (title: string, lines: string[]): string[] =>
      lines.length === 0 ? [`${title}: nothing`] : [`${title}:`, ...lines.map((line) => `  ${line}`)];
    const places = overlaps.flatMap(({ line, before, after, now }) => [
      ...quoted(`Line ${line} is now`, now),
      ...quoted("The change left", after),
      ...quoted("Before it", before),
    ]);
    return [`${path} ${reason}.`, ...places].join("\n");
  });
  const more = clashes.length > MOST.files ? [`So have ${count(clashes.length - MOST.files, "more file")}.`] : [];
  const ways = `\`pinfold undo ${id} --force\` puts the old content back, and \`pinfold restore PATH --before ${id} --to COPY\` puts it beside the file.`;
  const advice = isForPerson
    ? `Undo the later change first. Or ${ways}`
    : `Edit the file instead, or tell the user that ${ways}`;
  return [`Change ${id} was not undone: ${first}`, ...others, ...more, advice].join("\n");
}
