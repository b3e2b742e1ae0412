import fs from "node:fs";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { ask, numbered, scene } from "../../../test/support/scene.js";

test("a page has the contract's header and numbers, and says how to go on", async () => {
  const t = scene();
  const filePath = t.put("a.txt", numbered(150));
  const agent = await t.agent();
  expect(await agent.call("Read", { filePath, limit: 2 })).toBe(
    `File: ${filePath}\nShowing lines 1-2 of 150\n\n     1→line 1\n     2→line 2\n\n(148 more lines. Go on with offset=3.)`,
  );
  expect(await agent.call("Read", { filePath, offset: 150 })).toMatch(/ {3}150→line 150$/);
  await expect(agent.call("Read", { filePath, offset: 151 })).rejects.toThrow("150 lines");
});

test("pages that the reply limit cuts join to the whole file, by lines and by bytes", async () => {
  const t = scene();
  const workspace = await t.open({ limits: { replyChars: 1500 } });
  const line = fc.string({ unit: fc.constantFrom("a", " ", "é", "→", "世", "🙂"), maxLength: 200, size: "max" });
  const file = fc.tuple(fc.array(line, { minLength: 1, maxLength: 40, size: "max" }), fc.constantFrom("\n", "\r\n"));
  const property = fc.asyncProperty(file, fc.constantFrom("utf8", "utf16le"), async ([lines, end], encoding) => {
    const text = lines.map((line) => line + end).join("");
    const filePath = t.put("a", Buffer.from(`\ufeff${text}`, encoding));
    const agent = workspace.agent();
    async function pages(key, from) {
      const reply = (await ask(agent, "Read", { filePath, [key]: from })).text;
      expect(reply.length).toBeLessThanOrEqual(1500);
      const [, body, next] = /^.*?\n\n(.*?)(?:\n\n\(\d+ more \w+\. Go on with \w+=(\d+)\.\))?$/s.exec(reply);
      return [body, ...(next ? await pages(key, next) : [])];
    }
    expect((await pages("offset", 1)).flatMap((page) => page.split("\n").map((row) => row.slice(7)))).toEqual(lines);
    expect((await pages("byteOffset", 0)).join("")).toBe(text);
  });
  await fc.assert(property, { numRuns: 30 });
});

test("a guessed encoding is named, and an override holds for later reads and changes", async () => {
  const t = scene();
  const filePath = t.put("a.txt", Buffer.from("caf\xe9 cr\xe8me\n", "latin1"));
  const agent = await t.agent();
  expect(await agent.call("Read", { filePath })).toMatch(/Encoding: windows-1252.*café crème/s);
  expect(await agent.call("Read", { filePath, encoding: "windows-1251" })).toContain("cafй");
  await agent.call("Edit", { filePath, old_string: "й", new_string: "ж" });
  await agent.call("Append", { filePath, content: "я\n" });
  expect(t.bytes("a.txt").toString("latin1")).toBe("caf\xe6 cr\xe8me\n\xff\n");
  expect(await agent.call("Read", { filePath })).toContain("cafж");
  await expect(agent.call("Read", { filePath, encoding: "klingon" })).rejects.toThrow("klingon");
});

test("bytes that are not valid are pointed out", async () => {
  const t = scene();
  const filePath = t.put("a.txt", Buffer.concat([Buffer.from("déjà vu €"), Buffer.of(0xff)]));
  expect(await (await t.agent()).call("Read", { filePath })).toMatch(/not valid.*déjà vu €\ufffd/s);
});

test("a stub answers only the same Read of the same content in the same conversation", async () => {
  const t = scene();
  const filePath = t.put("a.txt", "one\ntwo\n");
  const workspace = await t.open();
  const agent = workspace.agent();
  const isStub = async (args = {}, reader = agent) =>
    /unchanged/.test(await reader.call("Read", { filePath, ...args }));
  expect([await isStub(), await isStub(), await isStub({ offset: 1 })]).toEqual([false, true, true]);
  expect([await isStub({ offset: 2 }), await isStub({ force: true })]).toEqual([false, false]);
  expect(await isStub({}, workspace.agent())).toBe(false);
  expect(await isStub({}, workspace.agent("default", { conversation: agent.conversation }))).toBe(true);
  await agent.call("Edit", { filePath, old_string: "one", new_string: "uno" });
  expect(await isStub()).toBe(false);
});

test("a stub that is limited in time runs out", async () => {
  const t = scene();
  const filePath = t.put("a.txt", "one\n");
  const agent = (await t.open()).agent("default", { stubMs: 120_000 });
  await agent.call("Read", { filePath });
  expect(await agent.call("Read", { filePath })).toContain("unchanged");
  vi.setSystemTime(Date.now() + 121_000);
  t.later(() => vi.useRealTimers());
  expect(await agent.call("Read", { filePath })).toContain("→one");
});

test("what is remembered of a large file goes when it changes, even with the same size and time", async () => {
  const t = scene();
  const agent = await t.agent({ limits: { maxFileSize: "1MB" } });
  for (const [line, total] of [
    ["abc", 500_000],
    ["a", 1_000_000],
  ]) {
    const filePath = t.put("big", `${line}\n`.repeat(total));
    fs.utimesSync(filePath, 1e9, 1e9);
    await vi.waitFor(() => expect(Date.now() - fs.statSync(filePath).ctimeMs).toBeGreaterThan(50));
    expect(await agent.call("Read", { filePath, offset: 400_000, limit: 1 })).toContain(
      `of ${total}\n\n400000→${line}\n`,
    );
  }
});

test("a binary file is named with its type and size", async () => {
  const t = scene();
  const filePath = t.put("a.txt", Buffer.concat([Buffer.of(0x1f, 0x8b, 8), Buffer.alloc(2045, Buffer.of(0, 1, 200))]));
  await expect((await t.agent()).call("Read", { filePath })).rejects.toThrow("binary file (gzip archive, 2 KB)");
});

test("a wrong path is answered with the one that was probably meant", async () => {
  const t = scene();
  const meant = t.put(`${t.outside}/notes.txt`, "");
  t.put("a", "");
  const agent = await t.agent({ roots: [t.root, t.outside] });
  const read = (filePath) => agent.call("Read", { filePath });
  await expect(read("notes.txt")).rejects.toThrow(`Did you mean ${meant}?`);
  await expect(read("new.txt")).rejects.toThrow(`Did you mean ${t.path("new.txt")}?`);
  await expect(read(t.path("caf\ufffd"))).rejects.toThrow("not valid UTF-8");
  await expect(read(t.path("b"))).rejects.toThrow("Check the path");
});

test("an override that outlives the content it was meant for is named", async () => {
  const t = scene();
  const filePath = t.put("a.txt", Buffer.from([0xc4, 0xe0]));
  const agent = await t.agent();
  await agent.call("Read", { filePath, encoding: "windows-1251" });
  t.put("a.txt", "Да");
  expect(await agent.call("Read", { filePath })).toContain("still read as windows-1251");
});

test("a page keeps within the lowest reply limit", async () => {
  const t = scene();
  const filePath = t.put("a.txt", numbered(500));
  const { text } = await ask(await t.agent({ limits: { replyChars: 500 } }), "Read", { filePath });
  expect(text.length).toBeLessThanOrEqual(500);
  expect(text).toMatch(/Go on with offset=\d+\.\)$/);
});
