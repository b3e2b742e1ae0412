import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { expect, test } from "vitest";
import { collect, scene } from "../../test/support/scene.js";
import { openWorkspace, PinfoldError } from "../index.js";

test("a default stands for a missing or invalid file, which is logged, but not for a denied one", async () => {
  const t = scene();
  t.put("bad.json", "{");
  t.put("wide.json", Buffer.from('\ufeff{"a": "é"}', "utf16le"));
  const workspace = await t.open();
  const { files } = workspace.agent();
  expect(await files.readText("absent", { default: "" })).toBe("");
  expect(await files.readJson("bad.json", { default: null })).toBeNull();
  expect(await files.readJson("wide.json")).toEqual({ a: "é" });
  await expect(files.readJson(".env", { default: {} })).rejects.toBeInstanceOf(PinfoldError);
  await expect(files.readJson("bad.json")).rejects.toMatchObject({ code: "syntax" });
  const statuses = (await collect(workspace.activity())).map((entry) => entry.status);
  expect(statuses).toEqual(["not_found", "error", "ok", "denied", "error"]);
});

test("updates from two workspaces at once all count", async () => {
  const t = scene();
  const agents = [await t.agent(), await t.agent()];
  const add = (_, i) => agents[i % 2].files.update("count", async (text) => `${Number(text) + 1}`, { default: "0" });
  await Promise.all(Array.from({ length: 40 }, add));
  expect(t.text("count")).toBe("40");
});

test("update keeps the encoding, and a function that fails or forgets to return changes nothing", async () => {
  const t = scene();
  t.put("a", Buffer.from("caf\xe9 cr\xe8me\r\n", "latin1"));
  const { files } = await t.agent();
  await files.update("a", (text) => `${text}thé\n`);
  await expect(files.update("a", () => {})).rejects.toThrow("Return the file's new text");
  await expect(files.update("a", () => Promise.reject(new Error("mine")))).rejects.toThrow("mine");
  expect(t.bytes("a").toString("latin1")).toBe("caf\xe9 cr\xe8me\r\nth\xe9\r\n");
});

test("transform writes another file, or the same one", async () => {
  const t = scene();
  t.put("in.csv", "a,b\n");
  const { files } = await t.agent();
  await files.transform("in.csv", "out/in.csv", (text) => text.toUpperCase());
  await files.transform("in.csv", "./in.csv", async (text) => text.replace(",", ";"));
  expect([t.text("out/in.csv"), t.text("in.csv")]).toEqual(["A,B\n", "a;b\n"]);
  expect(await files.stat("out")).toMatchObject({ size: 0, directory: true });
});

test("chunks give a file that is too large to load", async () => {
  const t = scene();
  const bytes = randomBytes(2_500_000);
  t.put("big", bytes);
  const chunks = await collect((await t.agent({ limits: { maxFileSize: "1MB" } })).files.chunks("big"));
  expect([chunks.length, Buffer.concat(chunks).equals(bytes)]).toEqual([3, true]);
});

test("the library creates a missing root, and closing waits for the calls under way", async () => {
  const t = scene();
  const workspace = await openWorkspace({ roots: [t.path("new/root")], state: t.state });
  const writing = workspace.agent().files.write("a", "text");
  await workspace.close();
  expect(t.text("new/root/a")).toBe("text");
  await writing;
  await expect(workspace.agent().files.readText("a")).rejects.toThrow("closed");
});

test("a state folder that is removed while in use is named as the cause", async () => {
  const t = scene();
  const { files } = await t.agent();
  fs.rmSync(t.state, { recursive: true });
  await expect(files.write("a", "a")).rejects.toThrow(`The state folder ${t.state} was removed`);
});

test("a version stands for the content, and null for no file", async () => {
  const t = scene();
  const { files } = await t.agent();
  const conflict = { code: "conflict" };
  expect(await files.version("a")).toBeNull();
  await files.write("a", "one", { ifVersion: null });
  await expect(files.write("a", "x", { ifVersion: null })).rejects.toMatchObject(conflict);
  const { version: ifVersion, ...snapshot } = await files.snapshot("a");
  expect([await files.version("a"), snapshot]).toMatchObject([ifVersion, { text: "one", size: 3 }]);
  const writes = ["two", Buffer.from("six")].map((content) => files.write("a", content, { ifVersion }));
  expect((await Promise.allSettled(writes)).map(({ status }) => status).sort()).toEqual(["fulfilled", "rejected"]);
  await files.delete("a");
  await expect(files.write("a", "x", { ifVersion })).rejects.toMatchObject(conflict);
});

test("merge keeps another's change and the file's bytes, and refuses the same change twice", async () => {
  const t = scene();
  t.put("a", Buffer.from("caf\xe9 cr\xe8me\r\n1\nthree\r\n", "latin1"));
  const { files } = await t.agent();
  const base = await files.readText("a");
  await files.merge("a", base, base.replace("1", "2"));
  await files.merge("a", base, base.replace("three", "thé"));
  await expect(files.merge("a", base, base.replace("1", "2"))).rejects.toMatchObject({ code: "conflict" });
  await expect(files.merge("a", base, base.replace("1", "3"))).rejects.toThrow("at line 2");
  expect(t.bytes("a").toString("latin1")).toBe("caf\xe9 cr\xe8me\r\n2\nth\xe9\r\n");
});

test("glob, grep and entries find what the agent may see", async () => {
  const t = scene();
  for (const name of ["d/a.txt", "d/b.md", "built.txt", ".env"]) t.put(name, "x\r\nNeedle (1)\r\n");
  t.put(".gitignore", "built.txt");
  const { files } = await t.agent();
  await files.mkdir("d/e");
  const pathsOf = async (found) => (await found).map(({ path }) => path.slice(t.root.length + 1));
  expect(await files.glob("**/*.txt")).toEqual([t.path("d/a.txt")]);
  expect(await files.glob("*.txt", { includeIgnored: true })).toEqual([t.path("built.txt")]);
  expect(await files.grep("^needle", { caseInsensitive: true, limit: 1 })).toEqual([
    { path: t.path("d/a.txt"), line: 2, text: "Needle (1)" },
  ]);
  expect(await pathsOf(files.grep("e (1)", { literal: true, path: "d", glob: "*.md" }))).toEqual(["d/b.md"]);
  expect(await pathsOf(files.entries("."))).toEqual([".gitignore", "built.txt", "d"]);
  expect(await pathsOf(files.entries(".", { glob: "d/*" }))).toEqual(["d/a.txt", "d/b.md", "d/e"]);
});
