import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { collect, numbered, scene } from "../../../test/support/scene.js";
import { loadChange } from "../../store/records/changes.js";

const onPosix = test.skipIf(process.platform === "win32");

async function recording(options = {}, t = scene()) {
  const workspace = await t.open(options);
  /** Every change, oldest first, as its agent and what its steps did. */
  async function told() {
    const changes = (await collect(workspace.history())).reverse();
    const sign = ({ kind, before, after }) => (kind === "put" ? (before ? (after ? "~" : "-") : "+") : `${kind} `);
    const name = (path) => path.slice(t.root.length + 1).replaceAll("\\", "/");
    return Promise.all(
      changes.map(async ({ id, agent, unkept = [] }) => {
        const { steps } = await loadChange(workspace.core.store.sql, id);
        const deeds = [
          ...steps.map((step) => sign(step) + name(step.path)),
          ...unkept.map(({ path, to }) => (to ? `${name(path)} > ${name(to)}` : `lost ${name(path)}`)),
        ];
        return `${agent}: ${deeds.join(", ")}`;
      }),
    );
  }
  const remove = (...names) => {
    for (const name of names) fs.rmSync(t.path(name), { recursive: true });
  };
  return {
    ...t,
    workspace,
    told,
    remove,
    record: (work = () => {}, agent = "shell") => workspace.record({ agent }, work),
  };
}

test("the work's difference is one change with one audit entry, also if the work fails", async () => {
  const t = await recording();
  for (const name of ["src/a", "src/b", "other"]) t.put(name, "old\n");
  fs.utimesSync(t.path("src/b"), 1e9, 1e9);
  const failure = new Error("the work's own");
  const work = () => {
    t.put("src/a", "new\n");
    t.remove("src/b");
    throw failure;
  };
  await expect(t.workspace.record({ agent: "build", label: "make all" }, work)).rejects.toBe(failure);
  expect(await t.record(() => 7)).toBe(7);
  const changes = await collect(t.workspace.history());
  expect(changes).toMatchObject([{ agent: "build", action: "record", path: t.path("src"), label: "make all" }]);
  expect(await collect(t.workspace.activity())).toMatchObject([{ agent: "build", changeId: changes[0].id }]);
  expect(await t.workspace.diff(changes[0].id)).toContain("-old\n+new\n");
  await t.workspace.undo();
  expect([t.text("src/a"), fs.statSync(t.path("src/b")).mtimeMs]).toEqual(["old\n", 1e12]);
  expect(fs.readdirSync(t.root)).toEqual(["other", "src"]);
});

test("a change of the same size and time is seen, however long the file had been quiet", async () => {
  const t = await recording();
  fs.utimesSync(t.put("a", "one"), 1e9, 1e9);
  await sleep(50);
  await t.record();
  await t.record(() => fs.utimesSync(t.put("a", "two"), 1e9, 1e9));
  await t.record(() => fs.utimesSync(t.path("a"), 2e9, 2e9));
  expect(await t.told()).toEqual(["shell: ~a"]);
});

test("what happens between two recordings is nobody's", async () => {
  const t = await recording();
  await t.record(() => t.put("a", numbered(20)));
  t.put("mine", "");
  await t.record(() => t.put("b", ""));
  expect(await t.told()).toEqual(["shell: +a", "outside: +mine", "shell: +b"]);
});

test("a restore reaches what was removed since the last look, by that look's rules", async () => {
  const t = await recording({ record: { exclude: ["private"] } });
  t.put("a", "kept");
  await t.record();
  t.remove("a");
  t.put("private", "");
  await (await t.open()).restore({ path: "a", before: "1h" });
  expect([t.text("a"), await t.told()]).toEqual(["kept", ["outside: -a", "operator: +a"]]);
});

test("cleaning a task up leaves nothing of it in the baseline", async () => {
  const t = await recording();
  const task = await t.workspace.task("job");
  await t.record(() => task.record({ agent: "shell" }, () => t.put(join(task.path, "a"), "")));
  await task.cleanup();
  await (await t.workspace.task("job")).record({ agent: "shell" }, () => {});
  expect(await t.told()).toEqual([]);
});

test("overlapping recordings record each difference once, under the one that was running", async () => {
  const t = await recording();
  await t.record(async () => {
    t.put("early", "");
    await t.record(() => t.put("inner", ""), "second");
    t.put("late", "");
  }, "first");
  expect(await t.told()).toEqual(["first: +early", "second: +inner", "first: +late"]);
});

test("nested roots share a baseline, whichever was recorded first", async () => {
  const t = await recording();
  const inner = await t.open({ roots: [t.path("part")] });
  await inner.record({ agent: "inner" }, () => t.put("part/a", "1"));
  await inner.agent("tool").files.write("a", "2");
  await t.record(() => t.put("part/b", "1"));
  await t.workspace.agent("tool").files.write("part/b", "2");
  await inner.record({ agent: "inner" }, () => t.put("part/c", "1"));
  await t.record();
  expect(await t.told()).toEqual([
    "inner: +part/a",
    "tool: ~part/a",
    "shell: +part/b",
    "tool: ~part/b",
    "inner: +part/c",
  ]);
});

describe("a change through Pinfold meanwhile", () => {
  test("is recorded once, in its place among the command's", async () => {
    const t = await recording();
    const { files } = t.workspace.agent("tool");
    t.put("a", "0");
    await t.record(async () => {
      t.put("a", "1");
      await files.write("a", "2");
      await files.move("a", "d/b");
      t.put("d/b", "3");
    });
    expect(await t.told()).toEqual(["shell: ~a", "tool: ~a", "tool: +d, move a", "shell: ~d/b"]);
    await t.workspace.undo({ since: "1h", merge: false });
    expect(Object.keys(t.tree())).toEqual(["a"]);
    expect(t.text("a")).toBe("0");
  });

  test("joins the session if it is the same agent's, which can still undo it", async () => {
    const t = await recording();
    const agent = t.workspace.agent("client");
    await t.workspace.record({ agent: "client", conversation: "session" }, async () => {
      for (const name of "ab") await agent.files.write(name, "");
    });
    await agent.call("Undo", {});
    expect(Object.keys(t.tree())).toEqual(["a"]);
    await t.workspace.undo({ conversation: "session" });
    expect(t.tree()).toEqual({});
  });

  test("may start from what the command made, and leave no trace of that on the disk", async () => {
    const t = await recording();
    const { files } = t.workspace.agent("tool");
    await t.record(async () => {
      t.put("a", "made\n");
      await files.append("a", "more\n");
      t.put("d/b", "made\n");
      await files.copy("d/b", "c");
      await files.move("d", "e");
      for (const name of "ae") await files.delete(name, { recursive: true });
    });
    expect((await t.workspace.undo({ since: "1h" })).conflicts).toEqual([]);
    expect(t.tree()).toEqual({});
  });

  test("may be appends, between another program's", async () => {
    const t = await recording();
    const { files } = t.workspace.agent("tool");
    t.put("log", "0\n");
    await t.record(async () => {
      for (const line of "12") await files.append("log", `${line}\n`);
      fs.appendFileSync(t.path("log"), "3\n");
      await files.append("log", "4\n");
    });
    expect(await t.told()).toEqual(["tool: append log", "tool: append log", "shell: ~log", "tool: append log"]);
    await t.workspace.undo({ agent: "shell" });
    await t.record();
    expect([t.text("log"), (await t.told()).length]).toEqual(["0\n1\n2\n4\n", 5]);
  });
});

describe("what is left out", () => {
  test("ignored files are recorded; of ignored folders, .git and large files only the removal is told", async () => {
    const t = await recording({ record: { maxFileSize: 100 } });
    t.put(".gitignore", ".env\nbuild/\n");
    for (const name of [".env", "build/a", "src/build/b", ".git/HEAD"]) t.put(name, "x");
    t.put("large", "x".repeat(101));
    await t.record(() => ["build/a", "build/new", ".git/HEAD"].map((name) => t.put(name, "other")));
    await t.record(() => t.remove(".env", "build", "src", ".git", "large"));
    expect(await t.told()).toEqual(["shell: -.env, -src, lost .git, lost build, lost large, lost src/build"]);
    await t.workspace.undo();
    expect(t.text(".env")).toBe("x");
  });

  test("a rule that comes or goes makes no file seem removed or new, and hides nothing that came with it", async () => {
    const t = await recording();
    t.put(".gitignore", "out\n");
    for (const name of ["out/a", "src/a", "src/b"]) t.put(name, "x");
    await t.record(() => [t.put(".gitignore", "src\n"), t.remove("src/a")]);
    await t.record(() => [t.put("out/a", "y"), t.put("src/b", "y")]);
    expect(await t.told()).toEqual(["shell: ~.gitignore, -src/a", "shell: ~out/a"]);
  });

  test("record.include and record.exclude reach to any depth", async () => {
    const include = ["./node_modules/mine", "dist", "big.db", "keep.log"];
    const t = await recording({ record: { include, exclude: ["*.log", "dist/cache"], maxFileSize: 30 } });
    t.put(".gitignore", "node_modules/\ndist/**\n");
    const names = "node_modules/mine/lib/a node_modules/other/a node_modules/a dist/deep/a dist/cache/a a.log keep.log";
    const write = (text) => [names.split(" ").map((name) => t.put(name, text)), t.put("big.db", text.repeat(40))];
    write("1");
    await t.record(() => write("2"));
    expect(await t.told()).toEqual(["shell: ~big.db, ~keep.log, ~dist/deep/a, ~node_modules/mine/lib/a"]);
  });

  test.each([
    ["node_modules/", []],
    ["*", ["shell: ~part/node_modules/a"]],
  ])("a repository's rule %s above the root counts unless it ignores the root", async (rule, expected) => {
    const t = await recording();
    for (const name of [".git/HEAD", ".gitignore", "part/node_modules/a"]) t.put(name, rule);
    await (await t.open({ roots: [t.path("part")] })).record({ agent: "shell" }, () =>
      t.put("part/node_modules/a", ""),
    );
    expect(await t.told()).toEqual(expected);
  });

  test("a file that outgrows the limit can be brought back, and one that shrinks is told of", async () => {
    const t = await recording({ record: { maxFileSize: 100 } });
    t.put("small", "precious");
    t.put("large", "x".repeat(200));
    await t.record(() => [t.put("small", "x".repeat(300)), t.put("large", "")]);
    expect(await t.told()).toEqual(["shell: ~small, lost large"]);
    await t.workspace.undo();
    await t.record(() => t.remove("small"));
    expect((await t.told()).at(-1)).toBe("shell: -small");
  });

  test("a state folder in the root is not recorded", async () => {
    const first = scene();
    const t = await recording({ state: first.path("state") }, first);
    await t.record(() => t.put("a", ""));
    expect(await t.told()).toEqual(["shell: +a"]);
  });

  onPosix("links are not followed, and pipes and names that are not UTF-8 stop nothing", async () => {
    const t = await recording();
    const odd = Buffer.concat([Buffer.from(t.path("caf")), Buffer.of(0xe9)]);
    fs.symlinkSync(t.outside, t.path("link"));
    execFileSync("mkfifo", [t.path("pipe")]);
    fs.writeFileSync(odd, "");
    await t.record(() => t.put(join(t.outside, "a"), ""));
    await t.record(() => [t.remove("pipe", "link"), fs.unlinkSync(odd)]);
    expect(await t.told()).toEqual(["shell: -link, lost caf\ufffd, lost pipe"]);
  });
});

test.each([
  [{ record: { maxFiles: 2 } }, /more than 2 files.*record\.maxFiles/],
  [{ record: { maxSize: 20 } }, /more than 20 bytes.*record\.maxSize/],
])("too much is refused before the work starts: %j", async (options, message) => {
  const t = await recording(options);
  for (const name of "abc") t.put(name, "ten bytes\n");
  await expect(t.record(() => t.remove("a"))).rejects.toThrow(message);
  expect(t.exists("a")).toBe(true);
});

test("a file that only the baseline keeps outlasts the pruning of history", async () => {
  const t = await recording({ history: { maxSize: 1 } });
  const content = randomBytes(100_000);
  for (const name of "abc") await t.record(() => t.put(name, name === "a" ? content : name));
  await t.workspace.core.retention.finish();
  expect(await t.told()).toEqual(["shell: +c"]);
  await t.record(() => t.remove("a"));
  await t.workspace.undo();
  expect(t.bytes("a").equals(content)).toBe(true);
  expect(await t.cli(["check"])).toMatchObject({ status: 0 });
});

test("with a key, the baseline and the labels are encrypted, and nothing looks without it", async () => {
  const t = await recording({ encryption: { key: randomBytes(32).toString("base64") } });
  t.put("a", "a plain sentence");
  await t.workspace.record({ agent: "shell", label: "a telling command" }, () => t.remove("a"));
  await t.record(() => t.put("b", "a plain sentence too"));
  const stored = ["records.db", "records.db-wal"].map((name) => fs.readFileSync(join(t.state, name), "latin1"));
  expect(stored.join("")).not.toMatch(/plain sentence|telling command/);
  await expect((await t.open()).record({ agent: "shell" }, () => {})).rejects.toMatchObject({ code: "locked" });
  await t.workspace.undo({ path: "a" });
  expect(await t.workspace.agent().files.readText("a")).toBe("a plain sentence");
  await t.record();
  expect(await t.told()).toHaveLength(3);
});
