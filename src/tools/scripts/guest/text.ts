import type { Bytes, Guest, Parts } from "./bridge.js";

export function textPart({ ask }: Guest): Parts["text"] {
  const PIECE = 8192;

  function toBytes(binary: string): Uint8Array {
    const bytes = new Uint8Array(binary.length);
    for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
    return bytes;
  }

  function toBinary(source: Bytes | string): string {
    if (typeof source === "string") return ask("encode", source);
    const bytes = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source);
    let binary = "";
    for (let at = 0; at < bytes.length; at += PIECE) {
      binary += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE));
    }
    return binary;
  }

  class TextEncoder {
    readonly encoding = "utf-8";

    encode(text: unknown = ""): Uint8Array {
      return toBytes(ask("encode", String(text)));
    }
  }

  class TextDecoder {
    readonly encoding: string;
    readonly #id: number;

    constructor(label = "utf-8", { fatal = false, ignoreBOM = false } = {}) {
      const { id, encoding } = ask("openDecoder", label, { fatal, ignoreBOM });
      this.encoding = encoding;
      this.#id = id;
    }

    decode(bytes: Bytes = [], { stream = false } = {}): string {
      return ask("decode", this.#id, toBinary(bytes), stream);
    }
  }

  return {
    TextEncoder,
    TextDecoder,
    toBinary,
    toBytes,
    atob: (text: unknown) => ask("atob", String(text)),
    btoa: (binary: unknown) => ask("btoa", String(binary)),
  };
}
