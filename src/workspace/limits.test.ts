import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { ask, collect, scene } from "../../test/support/scene.js";

const QUOTA = { code: "limited", message: expect.stringContaining("quota") };
const bytes = (count) => "x".repeat(count);

describe("quotas", () => {
  test("every way of growing counts, and shrinking is always allowed", async () => {
    const t = scene();
    t.put("old", bytes(900));
    const workspace = await t.open({ limits: { quota: 1000 } });
    const alerts = [];
    workspace.on("alert", (alert) => alerts.push(alert));
    const { files } = workspace.agent();
    await expect(files.write("new/a", bytes(101))).rejects.toMatchObject(QUOTA);
    await expect(files.append("old", bytes(101))).rejects.toMatchObject(QUOTA);
    await expect(files.copy("old", "copy")).rejects.toMatchObject(QUOTA);
    await files.write("a", bytes(100));
    expect(Object.keys(t.tree())).toEqual(["a", "old"]);
    expect(alerts).toMatchObject(["new/a", "old", "copy"].map((name) => ({ kind: "quota", path: t.path(name) })));

    const { files: tighter } = await t.agent({ limits: { quota: 10 } });
    await tighter.write("old", bytes(899));
    await tighter.move("old", "moved");
  });

  test("space that another program freed is found before a write is refused", async () => {
    const t = scene();
    const { files } = await t.agent({ limits: { quota: 1000 } });
    await files.write("a", bytes(1000));
    fs.rmSync(t.path("a"));
    await files.write("b", bytes(1000));
  });

  test("it holds across processes that write at once", async () => {
    const t = scene();
    const servers = await Promise.all([1, 2, 3].map(() => t.serve({ config: { limits: { quota: 1000 } } })));
    const write = (_, i) => ask(servers[i % 3], "Write", { filePath: t.path(`${i}`), content: bytes(100) });
    const replies = await Promise.all(Array.from({ length: 30 }, write));
    expect(replies.filter((reply) => !reply.isError)).toHaveLength(10);
    expect(fs.readdirSync(t.root)).toHaveLength(10);
  });

  test("an agent's quota counts the files that it changed last, wherever they move", async () => {
    const t = scene();
    const all = { read: ["**"], write: ["**"] };
    const workspace = await t.open({ agents: { small: { ...all, quota: 100 }, other: all } });
    const [small, other] = [workspace.agent("small").files, workspace.agent("other").files];
    await other.write("big", bytes(5000));
    await small.write("d/a", bytes(60));
    await small.write("d/a", bytes(90));
    await small.move("d", "e");
    await expect(small.write("b", bytes(11))).rejects.toThrow(/agents\.small\.quota/);
    await expect(small.append("big", "x")).rejects.toMatchObject(QUOTA);
    await other.append("e/a", "x");
    await small.write("b", bytes(100));
    await small.write("big", bytes(4000));
  });
});

test("a write loop is stopped for that agent and file, with an alert, and Append is not counted", async () => {
  const t = scene();
  const workspace = await t.open({ limits: { writesPerMinute: 2 } });
  const listener = vi.fn();
  workspace.on("alert", listener);
  const { files } = workspace.agent("spinner");
  for (const line of "abc") await files.append("a", line);
  for (const text of "12") await files.write("a", text);
  await expect(workspace.agent("spinner").files.write("a", "3")).rejects.toMatchObject({ code: "limited" });
  await workspace.agent("other").files.write("a", "4");
  await files.write("b", "");
  expect(listener.mock.calls).toMatchObject([[{ kind: "loop", agent: "spinner", path: t.path("a") }]]);
});

test("what history could not hold, and whole-file work past the limit, are refused", async () => {
  const t = scene();
  for (const name of ["d/a", "d/b"]) t.put(name, bytes(600));
  const { files } = await t.agent({ history: { maxSize: 1000 }, limits: { maxFileSize: 500 } });
  await expect(files.delete("d", { recursive: true })).rejects.toThrow(/history\.maxSize/);
  for (const attempt of [
    () => files.readText("d/a"),
    () => files.write("d/a", ""),
    () => files.write("c", bytes(501)),
  ]) {
    await expect(attempt()).rejects.toThrow(/limits\.maxFileSize/);
  }
  await files.append("d/a", "x");
  await files.delete("d/b");
  expect(Object.keys(t.tree())).toEqual(["d", "d/a"]);
});

describe("rotation", () => {
  test("only rotateKeep files are kept, each starts as the first did, and one undo takes a rotation back", async () => {
    const t = scene();
    fs.chmodSync(t.put("log", "\ufeff0000\r\n"), 0o600);
    const agent = await t.agent({ limits: { rotateAt: 10, rotateKeep: 2 } });
    for (const digit of "12") await agent.files.append("log", `${digit.repeat(4)}\n`);
    const before = t.tree();
    await agent.files.append("log", "3333\n");
    expect(["log", "log.1", "log.2"].map(t.text)).toEqual(["\ufeff3333\r\n", "\ufeff2222\r\n", "\ufeff1111\r\n"]);
    expect(Object.values(t.tree()).map((entry) => entry.slice(0, 3))).toEqual(["600", "600", "600"]);
    await agent.call("Undo");
    expect(t.tree()).toEqual(before);
  });
});

describe("retention", () => {
  const sizeOf = (folder) =>
    fs.readdirSync(folder).reduce((sum, name) => sum + fs.statSync(`${folder}/${name}`).size, 0);

  test("history keeps the newest changes that fit, and leaves another project's alone", async () => {
    const t = scene();
    const elsewhere = await t.open({ roots: [t.outside] });
    await elsewhere.agent().files.write("a", "theirs");
    const options = { history: { maxSize: "2MB" } };
    const writing = await t.open(options);
    const versions = Array.from({ length: 20 }, () => randomBytes(300_000));
    for (const version of versions) await writing.agent().files.write("a", version);
    await writing.close();
    expect(sizeOf(`${t.state}/contents`)).toBeLessThanOrEqual(2.2 * 2 ** 20);

    const workspace = await t.open(options);
    const { undone, conflicts } = await workspace.undo({ since: "1h" });
    expect([undone.length > 2, undone.length < 8, conflicts]).toEqual([true, true, []]);
    expect(t.bytes("a").equals(versions.at(-1 - undone.length))).toBe(true);
    expect(await collect(elsewhere.history())).toHaveLength(1);
  });

  test("the audit log keeps the newest entries that fit", async () => {
    const t = scene();
    const workspace = await t.open({ audit: { maxSize: "10KB" } });
    for (let i = 0; i < 200; i++) await workspace.agent().files.readText(`${i}`, { default: "" });
    await workspace.close();
    const entries = await collect((await t.open()).activity());
    expect(entries.length).toBeLessThan(50);
    expect(entries.at(-1).path).toBe(t.path("199"));
  });

  test("old changes, entries and readings go by themselves", async () => {
    const t = scene();
    const first = await t.open();
    await first.agent("a", { conversation: "long" }).files.write("old", "");
    await first.close();
    vi.setSystemTime(Date.now() + 91 * 86_400_000);
    t.later(() => vi.useRealTimers());
    const workspace = await t.open();
    const agent = workspace.agent("a", { conversation: "long" });
    await agent.files.write("new", "");
    await workspace.core.retention.finish();
    expect(await collect(workspace.history())).toMatchObject([{ path: t.path("new") }]);
    expect(await collect(workspace.activity())).toMatchObject([{ path: t.path("new") }]);
    await expect(agent.call("Write", { filePath: t.path("old") })).rejects.toMatchObject({ code: "not_read" });
  });
});
