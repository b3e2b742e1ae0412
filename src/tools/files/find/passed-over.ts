// Says what a listing or a search left out.
import { isWithin } from "../../../store/paths.js";
import { oneLine, shorten } from "../../../text/characters.js";
import { count } from "../../../text/quantities.js";
import { pace } from "../../../threads/pace.js";
import { toRelative } from "../../../workspace/access/locate.js";
import type { Call } from "../../../workspace/call.js";
import { statTarget } from "../../../workspace/find/entries.js";
import { type Gaps, type Link, takeGaps } from "../../../workspace/find/gaps.js";

interface Outcome {
  /** What the tool would have taken from a link. A listing shows the link itself, and so misses nothing. */
  wants?: "names" | "lines";
  isEmpty?: boolean;
  /** How to reach what is ignored. */
  ignoredAdvice?: string;
}

const MOST_NAMED = 3;
const MOST_REASON_CHARS = 120;

/** Adds a line for each kind of gap. Those that are there on purpose are named only if nothing was found. */
export async function notePassedOver(call: Call, outcome: Outcome = {}): Promise<Gaps> {
  const { wants, isEmpty, ignoredAdvice = "Set includeIgnored to look there too." } = outcome;
  const gaps = takeGaps(call);
  const lines: string[] = [];
  const spell = (path: string): string => oneLine(call.purpose.absolutePaths ? path : toRelative(call, path));
  const say = (
    paths: Iterable<string>,
    noun: [one: string, many?: string],
    advice: string,
    start = "Passed over",
  ): void => {
    const all = [...paths].sort();
    const names = all.slice(0, MOST_NAMED).map(spell).join(", ") + (all.length > MOST_NAMED ? ", …" : "");
    if (all.length > 0) lines.push(`${start} ${count(all.length, ...noun)}: ${names}. ${advice}`);
  };

  say(gaps.unreadable, ["unreadable place"], "The system refuses access, or the name is not valid UTF-8.");
  say(gaps.documents, ["document"], "Set includeDocuments to search documents too.");
  const failures = byReason(gaps.failed);
  for (const [reason, paths] of failures.slice(0, MOST_NAMED)) say(paths, ["file"], reason);
  const others = failures.slice(MOST_NAMED).flatMap(([, paths]) => paths);
  say(others, ["more file"], "Give one as path to learn why.");
  const links: string[] = [];
  for (const [path, link] of wants ? gaps.links : []) if (await hides(call, path, link, wants)) links.push(path);
  say(links, ["link"], "A link is followed only as path, and only within the roots.");
  if (isEmpty) {
    say(gaps.ignored, ["entry that .gitignore names", "entries that .gitignore names"], ignoredAdvice);
    const advice = "Set includeDocuments to search what Read shows.";
    say(gaps.stored, ["document"], advice, "Searched only the source text of");
  }
  if (lines.length > 0) call.notices.push(lines.join("\n"));
  return gaps;
}

function byReason(failed: Gaps["failed"]): [reason: string, paths: string[]][] {
  const groups = new Map<string, string[]>();
  for (const [path, message] of failed) {
    const reason = shorten(message, MOST_REASON_CHARS);
    const paths = groups.get(reason) ?? [];
    paths.push(path);
    groups.set(reason, paths);
  }
  return [...groups];
}

/** Whether something behind the link was missed, and not found under its real name either. */
async function hides(call: Call, path: string, link: Link, wants: Outcome["wants"]): Promise<boolean> {
  await pace(call.signal);
  const target = await call.workspace.store.files.realPath(path).catch(() => undefined);
  if (!target || (isWithin(target, link.top) && !link.isNamed)) return false;
  // What lies outside is not looked at, so it may be either.
  if (!call.workspace.roots.some((root) => isWithin(target, root))) return link.asFile || link.asFolder;
  const kind = (await statTarget(call, path))?.kind;
  return kind === "folder" ? link.asFolder : kind === "file" && link.asFile && wants === "lines";
}
