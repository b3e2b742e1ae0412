import { expect, test } from "vitest";
import { collect } from "../../../test/support/scene.js";
import { codecFor } from "./names.js";
import { PIECE_BYTES, piecesOf, textPiecesOf } from "./pieces.js";

const textsAcrossTheCut = (unit: number) =>
  [0, 1, 2, 3, 4, 5, 6].map((back) => `${"a".repeat(PIECE_BYTES / unit - back)}表\r\n🙂z`);

function expectWhole(pieces: string[], text: string) {
  expect(pieces.join("")).toBe(text);
  expect(pieces.filter((piece) => piece.endsWith("\r") || !piece.isWellFormed())).toEqual([]);
}

test.each(["utf-8", "utf-16be", "utf-32le", "gb18030"])("pieces of %s split no character or CRLF", async (name) => {
  const codec = await codecFor(name);
  for (const text of textsAcrossTheCut(codec.unit)) {
    expectWhole((await collect(piecesOf(codec.encode(text), codec))).map(codec.decode), text);
  }
});

test("nor do pieces of a string", async () => {
  for (const text of textsAcrossTheCut(1)) expectWhole(await collect(textPiecesOf(text)), text);
});
