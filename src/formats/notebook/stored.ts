import { PinfoldError } from "../../errors.js";
import { asBuffer, encodeExactly } from "../../text/encoding/codec.js";
import { detectEncoding, layoutOf } from "../../text/encoding/detect.js";
import { type Notebook, parseNotebook } from "./cells.js";

export interface StoredNotebook extends Notebook {
  text: string;
  /** A changed text, in the file's encoding and with its BOM. */
  encode(text: string): Buffer;
}

/** A notebook that is about to be changed, or nothing if the bytes are none. */
export async function openNotebook(bytes: Uint8Array): Promise<StoredNotebook | undefined> {
  const encoding = await detectEncoding(bytes);
  if (!encoding) return undefined;
  const { codec, start } = await layoutOf(encoding);
  const body = asBuffer(bytes).subarray(start);
  const text = codec.decode(body);
  const notebook = parseNotebook(text);
  if (!notebook) return undefined;
  if (!codec.encode(text).equals(body)) {
    throw new PinfoldError(
      "damaged",
      `The notebook has bytes that are not ${codec.name}, which an edit would lose. Save it again from Jupyter.`,
    );
  }
  return { ...notebook, text, encode: (text) => Buffer.concat([bytes.subarray(0, start), encodeExactly(text, codec)]) };
}

export function repeatedKey(): PinfoldError {
  return new PinfoldError("damaged", "The notebook repeats a key. Save it again from Jupyter.");
}
