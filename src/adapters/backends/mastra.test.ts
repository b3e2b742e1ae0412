import "../../../test/support/loopback-only.mjs";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { StaleFileError } from "@mastra/core/workspace";
import { expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";
import { mastraFilesystem } from "./mastra.js";

const TEXT = { encoding: "utf-8" } as const;

async function open(content: string) {
  const t = scene();
  t.put("a", content);
  const workspace = await t.open();
  return { t, workspace, filesystem: mastraFilesystem(workspace.agent()) };
}

test("an edit is merged with a change to other lines, and refused for one to the same", async () => {
  const { t, filesystem } = await open("one\ntwo\n");
  const edit = async (meanwhile: string) => {
    const text = String(await filesystem.readFile("a", TEXT));
    t.put("a", meanwhile);
    await filesystem.writeFile("a", text.replace(/^.*/, "$&!"));
  };
  await edit("one\n2\n");
  expect(t.text("a")).toBe("one!\n2\n");
  await expect(edit("1\n2\n")).rejects.toThrow(StaleFileError);
  expect(t.text("a")).toBe("1\n2\n");
});

test.each(["shared", "their own"])("20 agents with %s filesystem count as often as they are told", async (kind) => {
  const { t, workspace, filesystem } = await open("0\n");
  const add = async (_, i: number) => {
    const own = kind === "shared" ? filesystem : mastraFilesystem(workspace.agent());
    await sleep(i * 3);
    await own.writeFile("a", `${Number(await own.readFile("a", TEXT)) + 1}\n`);
  };
  const outcomes = await Promise.allSettled(Array.from({ length: 20 }, add));
  expect(outcomes.filter(({ status }) => status === "fulfilled")).toHaveLength(Number(t.text("a")));
});

test("a later write over another's change is refused until the file is read again", async () => {
  const { t, filesystem } = await open("one\ntwo\n");
  await filesystem.readFile("./a", TEXT);
  await sleep(20);
  t.put("a", "one\n2\n");
  await expect(filesystem.writeFile("a", "1\ntwo\n")).rejects.toThrow(/has changed since it was read.*Read it/);
  await filesystem.readFile("a");
  await filesystem.writeFile("a", "mine\n");
  await filesystem.readFile("a");
  fs.rmSync(t.path("a"));
  await expect(filesystem.writeFile("a", "x")).rejects.toThrow(StaleFileError);
  await expect(filesystem.readFile("a")).rejects.toThrow("not found");
  await filesystem.writeFile("a", "anew");
  expect(t.text("a")).toBe("anew");
});

test("expectedMtime sees a change that kept the time", async () => {
  const { t, filesystem } = await open("one");
  const expectedMtime = new Date(1e12);
  const stamp = () => fs.utimesSync(t.path("a"), expectedMtime, expectedMtime);
  stamp();
  await filesystem.readFile("a");
  t.put("a", "two");
  stamp();
  await expect(filesystem.writeFile("a", "mine", { expectedMtime })).rejects.toThrow(StaleFileError);
});

test("a listing names links, enters none, and omits what is out of reach", async () => {
  const { t, filesystem } = await open("");
  for (const name of ["d/b", ".env"]) t.put(name, "x");
  for (const [target, name] of [
    ["d", "in"],
    [t.outside, "out"],
    ["none", "dangling"],
  ])
    fs.symlinkSync(target, t.path(name));
  expect(await filesystem.readdir(".", { recursive: true })).toEqual([
    { name: "a", type: "file", size: 0 },
    { name: "d", type: "directory" },
    { name: "d/b", type: "file", size: 1 },
    { name: "in", type: "directory", isSymlink: true, symlinkTarget: "d" },
  ]);
  await expect(filesystem.writeFile("~/a", "x")).rejects.toThrow("Permission denied");
});

test("a file that it has deleted itself can be written again, though Mastra expects its old time", async () => {
  const t = scene();
  t.put("d/a.txt", "one\n");
  const filesystem = mastraFilesystem(await t.agent());
  await filesystem.readFile("d/a.txt");
  const { modifiedAt: expectedMtime } = await filesystem.stat("d/a.txt");
  await filesystem.rmdir("d", { recursive: true });
  await filesystem.writeFile("d/a.txt", "two\n", { expectedMtime });
  expect(t.text("d/a.txt")).toBe("two\n");
});
