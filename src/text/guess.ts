import { LANGUAGES, type Language } from "./languages.js";
import { legacyCodec } from "./legacy-codec.js";
import { type Character, characterCost, classify, sequenceCost, spellingCost } from "./plausibility.js";

/** The cost of each step down a language's list of encodings. */
const LESS_USUAL = 3;

/** The codes at which each East Asian standard keeps its everyday characters. */
const EVERYDAY: Record<string, [first: number, last: number, lowestTrail: number]> = {
  shift_jis: [0x889f, 0x9872, 0x40],
  "euc-jp": [0xb0a1, 0xcfd3, 0xa1],
  gb18030: [0xb0a1, 0xd7f9, 0xa1],
  big5: [0xa440, 0xc67e, 0x40],
  cp949: [0xb0a1, 0xc8fe, 0xa1],
};

/** Every language in each of its encodings, the likeliest first. */
const CANDIDATES = Object.values(LANGUAGES)
  .flatMap((language) =>
    language.encodings.map((name, rank) => ({ name, language, prior: language.rarity + rank * LESS_USUAL })),
  )
  .sort((a, b) => a.prior - b.prior);

/** The legacy encoding in which a sample of words reads most like some language. */
export function guessLegacy(sample: Buffer): string {
  const readings = new Map<string, string>();
  const characters = new Map<string, Character>();
  let best = { name: "", cost: Number.POSITIVE_INFINITY };
  for (const { name, language, prior } of CANDIDATES) {
    if (prior >= best.cost) break;
    const text = readings.get(name) ?? legacyCodec(name).decode(sample);
    readings.set(name, text);
    const cost = prior + textCost(text, name, language, characters, best.cost - prior);
    if (cost < best.cost) best = { name, cost };
  }
  return best.name;
}

/** Gives up once the cost has passed `limit`. */
function textCost(
  text: string,
  name: string,
  language: Language,
  known: Map<string, Character>,
  limit: number,
): number {
  const costs = new Map<Character, number>();
  let [first, last] = [classify(" "), classify(" ")];
  let total = spellingCost(text, language);
  for (const char of text) {
    const next = known.get(char) ?? classify(char);
    known.set(char, next);
    const cost = costs.get(next) ?? characterCost(next, language, () => isEveryday(char, name));
    costs.set(next, cost);
    // Rules and frames repeat one symbol.
    total +=
      next === last && next.kind === "symbol" ? cost / 4 : cost + sequenceCost(first, last, next, language.script);
    if (total > limit) break;
    [first, last] = [last, next];
  }
  return total;
}

function isEveryday(char: string, name: string): boolean {
  const [first, last, lowestTrail] = EVERYDAY[name] ?? [0, 0, 0];
  const bytes = legacyCodec(name).encode(char);
  const code = bytes.length === 2 ? bytes.readUInt16BE() : -1;
  return code >= first && code <= last && (code & 0xff) >= lowestTrail;
}
