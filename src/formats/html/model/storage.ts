import { Lexicon } from "./lexicon.js";
import type { Model } from "./model.js";

/** A model as weights.json holds it. The arrays are in Base64, and little-endian. */
export interface StoredModel {
  readonly lexicons: readonly string[];
  readonly forest: { depth: number; features: string; thresholds: string; leaves: string };
}

function encode({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString("base64");
}

function decode(base64: string): Uint8Array {
  return new Uint8Array(Buffer.from(base64, "base64"));
}

export function storeModel({ lexicons, forest: { depth, features, thresholds, leaves } }: Model): StoredModel {
  return {
    lexicons: lexicons.map(({ entries }) => encode(entries)),
    forest: { depth, features: encode(features), thresholds: encode(thresholds), leaves: encode(leaves) },
  };
}

export function loadModel({ lexicons, forest: { depth, features, thresholds, leaves } }: StoredModel): Model {
  return {
    lexicons: lexicons.map((entries) => new Lexicon(new Int32Array(decode(entries).buffer))),
    forest: {
      depth,
      features: decode(features),
      thresholds: decode(thresholds),
      leaves: new Int8Array(decode(leaves)),
    },
  };
}
