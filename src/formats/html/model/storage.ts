import type { Lexicon } from "./clues.js";
import type { Model } from "./model.js";

/** A model as weights.json holds it. */
export interface StoredModel {
  /** For each weight, the words that have it, with a tab between them. */
  readonly lexicons: readonly Readonly<Record<string, string | undefined>>[];
  /** The arrays are in Base64. */
  readonly forests: readonly { depth: number; features: string; thresholds: string; leaves: string }[];
}

function storeLexicon(lexicon: Lexicon): Record<string, string> {
  const stored: Record<string, string> = {};
  for (const [word, weight] of lexicon) stored[weight] = weight in stored ? `${stored[weight]}\t${word}` : word;
  return stored;
}

function loadLexicon(stored: StoredModel["lexicons"][number]): Lexicon {
  const lexicon = new Map<string, number>();
  for (const [weight, words] of Object.entries(stored)) {
    for (const word of words?.split("\t") ?? []) lexicon.set(word, Number(weight));
  }
  return lexicon;
}

export function storeModel({ lexicons, forests }: Model): StoredModel {
  const encode = (bytes: Uint8Array | Int8Array): string => Buffer.from(new Uint8Array(bytes)).toString("base64");
  return {
    lexicons: lexicons.map(storeLexicon),
    forests: forests.map(({ depth, features, thresholds, leaves }) => ({
      depth,
      features: encode(features),
      thresholds: encode(thresholds),
      leaves: encode(leaves),
    })),
  };
}

export function loadModel({ lexicons, forests }: StoredModel): Model {
  const decode = (base64: string): Uint8Array => new Uint8Array(Buffer.from(base64, "base64"));
  return {
    lexicons: lexicons.map(loadLexicon),
    forests: forests.map(({ depth, features, thresholds, leaves }) => ({
      depth,
      features: decode(features),
      thresholds: decode(thresholds),
      leaves: new Int8Array(decode(leaves)),
    })),
  };
}
