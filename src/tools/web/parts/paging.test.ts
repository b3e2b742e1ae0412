import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pageEnd, pageOf } from "./paging.js";
import { passagesFor } from "./passages.js";

function pages(text: string, maxChars: number): string[] {
  const all: string[] = [];
  for (let at = 0; at < text.length; at += all.at(-1)?.length ?? 0)
    all.push(text.slice(at, pageEnd(text, at, maxChars)));
  return all;
}

describe("paging", () => {
  it("cuts between blocks: not inside code, and not after a heading", () => {
    const blocks = ["Some opening words.\n\n", "## Code\n\n```\none\n\ntwo\n```\n\n", "Some closing words."];
    expect(pages(blocks.join(""), 40)).toEqual(blocks);
  });

  it("cuts a long block after a line, else after a word", () => {
    expect(pages("| a |\n| b |\n| c |\n", 14)).toEqual(["| a |\n| b |\n", "| c |\n"]);
    expect(pages("alpha beta gamma", 13)).toEqual(["alpha beta ", "gamma"]);
  });

  it("knows that it is inside code when it goes on there", () => {
    const code = `\`\`\`\n${"a line\n\n".repeat(5)}\`\`\`\n\n`;
    expect(pages(`${code}Words after it.\n\nThe last words here.`, 36).at(-2)).toMatch(/```\n\nWords after it\.\n\n$/);
  });

  it("takes millions of blank lines", () => {
    expect(pageEnd("\n".repeat(20e6), 0, 10e6)).toBe(10e6);
  });

  it("gives the total and the next offset", () => {
    expect(pageOf("one\n\ntwo", 0, 6)).toBe("one\n\n[Content truncated: characters 0-5 of 8. Continue with offset=5.]");
    expect(pageOf("one\n\ntwo", 5, 6)).toBe("two");
    expect(() => pageOf("one", 3, 6)).toThrow(/has 3 characters/);
  });

  it("loses nothing, splits no character and keeps to the size", () => {
    const unit = fc.constantFrom("\n", "\n\n", "\r\n", "```", "# ", " ", "word", "😀", "。");
    fc.assert(
      fc.property(fc.string({ unit, size: "medium" }), fc.integer({ min: 2, max: 60 }), (text, maxChars) => {
        const all = pages(text, maxChars);
        expect(all.join("")).toBe(text);
        expect(all.filter((page) => page.length > maxChars || !page.isWellFormed())).toEqual([]);
      }),
    );
  });
});

describe("passages for a prompt", () => {
  const filler = Array.from({ length: 300 }, (_, n) => `The orchard in row ${n} was pruned, and the grass was mown.`);
  const around = (...blocks: string[]) => [...filler, ...blocks, ...filler].join("\n\n");
  const options = { offset: 0, maxChars: 1200 };

  it.each([
    ["When were the beehives moved?", "We move each beehive in April."],
    ["where is the cafe", "The CAFÉ is by the gate."],
    ["蜂箱はいつ移動しますか", "四月に蜂箱を移動します。"],
  ])("finds what answers %s", async (prompt, answer) => {
    const shown = await passagesFor(prompt, around(answer), options);
    expect(shown).toContain(answer);
    expect(shown.replace(/\n\n\[Content truncated.*/, "").length).toBeLessThanOrEqual(options.maxChars);
  });

  it("keeps their order, and gives the offset of each gap", async () => {
    const text = around("Cider first.", ...filler, "Cider, cider and more cider.");
    const shown = await passagesFor("cider", text, options);
    expect(shown).toMatch(/Cider first.*Left out.*more cider/s);
    let whole = "";
    for (const piece of shown.replace(/\[Content truncated.*/, "").split(/(\[Left out.*\])/)) {
      const [, size, from] = /(\d+) characters from offset=(\d+)/.exec(piece) ?? [];
      whole += size ? text.slice(Number(from), Number(from) + Number(size)) : piece;
    }
    expect(whole.replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
  });

  it("gives a short text whole, and the start of a long one where nothing fits", async () => {
    expect(await passagesFor("zebra", "Short.", options)).toBe("Short.");
    expect(await passagesFor("zebra", around(), options)).toBe(pageOf(around(), 0, options.maxChars));
  });
});
