import { isLegacyEncoding, legacyCodec } from "../legacy.js";
import { LANGUAGES, type Language } from "./languages.js";
import { type Character, characterCost, classify, sequenceCost, spellingCost } from "./plausibility.js";

/** The cost of each step down a language's list of encodings. */
const LESS_USUAL = 3;
/** What speaks for an encoding that the file names. Declarations are often stale, so the words can overrule it. */
const DECLARED = -12;
/** As in XML, HTML, CSS, Python, gettext, mail and editors' mode lines. */
const DECLARATION = /(?:coding|charset)(?: *[=:] *["']?| ")([\w-]+)/i;
/** A first round on about this much of the sample drops the candidates that fall behind by more than `margin`. */
const FIRST_ROUND = { bytes: 200, margin: 60 };

/** The codes at which each East Asian standard keeps its everyday characters. */
const EVERYDAY: Record<string, [first: number, last: number, lowestTrail: number]> = {
  shift_jis: [0x889f, 0x9872, 0x40],
  gb18030: [0xb0a1, 0xd7f9, 0xa1],
  big5: [0xa440, 0xc67e, 0x40],
  cp949: [0xb0a1, 0xc8fe, 0xa1],
};

interface Candidate {
  name: string;
  language: Language;
  prior: number;
}

/** Every language in each of its encodings, the likeliest first. */
const CANDIDATES: Candidate[] = Object.values(LANGUAGES)
  .flatMap((language) =>
    language.encodings.map((name, rank) => ({ name, language, prior: language.rarity + rank * LESS_USUAL })),
  )
  .sort((a, b) => a.prior - b.prior);

/** The legacy encoding in which `words` read most like some language. Their characters stand for bytes. */
export function guessLegacy(words: string[], head: Buffer): string {
  const everyone = [...declaredIn(head), ...CANDIDATES];
  const step = Math.ceil(words.join("").length / FIRST_ROUND.bytes);
  const few = words.filter((_, index) => index % step === 0);
  const finalists = step > 1 ? leaders(everyone, few, FIRST_ROUND.margin) : everyone;
  return leaders(finalists, words, 0)[0]?.name ?? "windows-1252";
}

function declaredIn(head: Buffer): Candidate[] {
  const name = DECLARATION.exec(head.toString("latin1"))?.[1]?.toLowerCase();
  if (!name || !isLegacyEncoding(name)) return [];
  return Object.values(LANGUAGES).map((language) => ({ name, language, prior: language.rarity + DECLARED }));
}

/** The candidates that cost at most `margin` more than the best, the cheapest first. */
function leaders(candidates: Candidate[], words: string[], margin: number): Candidate[] {
  const sample = Buffer.from(` ${words.join(" ")} `, "latin1");
  const readings = new Map<string, string>();
  let limit = Number.POSITIVE_INFINITY;
  const scored = candidates.map((candidate) => {
    const text = readings.get(candidate.name) ?? legacyCodec(candidate.name).decode(sample);
    readings.set(candidate.name, text);
    const cost = costOf(text, candidate, limit);
    limit = Math.min(limit, cost + margin);
    return { candidate, cost };
  });
  return scored
    .filter(({ cost }) => cost <= limit)
    .sort((a, b) => a.cost - b.cost)
    .map(({ candidate }) => candidate);
}

/** Gives up once the cost has passed `limit`. */
function costOf(text: string, { language, prior }: Candidate, limit: number): number {
  const costs = new Map<Character, number>();
  let first = classify(" ");
  let last = first;
  let total = prior + spellingCost(text, language);
  for (const char of text) {
    if (total > limit) break;
    const next = classify(char);
    let cost = costs.get(next);
    if (cost === undefined) {
      cost = characterCost(next, language, () => isEveryday(char, language));
      costs.set(next, cost);
    }
    // Rules and frames repeat one symbol.
    const isRepeat = next === last && next.kind === "symbol";
    total += isRepeat ? cost / 4 : cost + sequenceCost(first, last, next, language.script);
    first = last;
    last = next;
  }
  return total;
}

function isEveryday(char: string, { encodings: [name = ""] }: Language): boolean {
  const [first, last, lowestTrail] = EVERYDAY[name] ?? [0, 0, 0];
  const bytes = legacyCodec(name).encode(char);
  const code = bytes.length === 2 ? bytes.readUInt16BE() : -1;
  return code >= first && code <= last && (code & 0xff) >= lowestTrail;
}
