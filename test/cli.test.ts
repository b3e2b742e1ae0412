import { parse } from "csv-parse/sync";
import { describe, expect, test, vi } from "vitest";
import { scene } from "./support/scene.js";
import { needsPosix } from "./support/systems.js";

const jsonLines = ({ stdout }) =>
  stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

test("wrong usage exits with 2 and a failure with 1, each with its cause on stderr", async () => {
  const t = scene();
  const cases = [
    [["frobnicate"], 2, /unknown command/],
    [["call", "Read", "{"], 2, /not JSON/],
    [["log", "--op", "wrte"], 2, /choices/],
    [["log", "--since", "yesterday"], 2, /--since.*1h/],
    [["call", "Read", JSON.stringify({ filePath: t.path("a") })], 1, /^Error: File does not exist/],
    [["tools", "--tools", "fils"], 1, /Did you mean "files"/],
    [["tools", "--config", "absent.json"], 1, /absent.json does not exist/],
    [["log", "--root", "typo"], 1, /typo does not exist/],
    [["diff", "c00000000000"], 1, /no change/],
  ];
  for (const [args, status, cause] of cases) {
    expect(await t.cli(args), args.join(" ")).toMatchObject({
      status,
      stdout: "",
      stderr: expect.stringMatching(cause),
    });
  }
  expect(await t.cli(["--help"])).toMatchObject({ status: 0, stdout: expect.stringContaining("Examples:") });
});

test("call is one conversation for each agent, with no stubs", async () => {
  const t = scene();
  const filePath = t.put("a", "one\n");
  const edit = { input: JSON.stringify({ filePath, old_string: "one", new_string: "two" }) };
  for (const _ of "12") expect((await t.cli(["call", "Read", JSON.stringify({ filePath })])).stdout).toContain("1→one");
  expect((await t.cli(["call", "Edit", "-", "--agent", "other"], edit)).status).toBe(1);
  expect((await t.cli(["call", "Edit", "-"], edit)).status).toBe(0);
  await t.cli(["call", "Undo"]);
  expect(t.text("a")).toBe("one\n");
});

describe("log", () => {
  test("it filters, and sees only the current roots", async () => {
    const t = scene();
    const workspace = await t.open();
    await workspace.agent("a").files.write("d/one", "");
    await workspace.agent("b").files.readText("d/one");
    await workspace
      .agent("b")
      .files.readText("../outside/x")
      .catch(() => {});
    await (await t.agent({ roots: [t.outside] })).files.write("elsewhere", "");
    const seen = async (...flags) =>
      jsonLines(await t.cli(["log", "--json", ...flags])).map((e) => `${e.agent} ${e.status}`);
    expect(await seen()).toEqual(["a ok", "b ok", "b denied"]);
    expect(await seen("--agent", "b", "--path", "d", "--since", "1h")).toEqual(["b ok"]);
    expect(await seen("--status", "denied", "--op", "read")).toEqual(["b denied"]);
    expect(await seen("--since", "2999-01-01")).toEqual([]);
  });

  test("names cannot run in a spreadsheet, forge a line or steer a terminal", async () => {
    needsPosix("control characters in names");
    const t = scene();
    const name = 'a,"b"\n\u001b[2J';
    await (await t.agent({}, "=cmd|calc")).files.write(name, "");
    expect(parse((await t.cli(["log", "--csv"])).stdout, { columns: true })).toMatchObject([
      { agent: "'=cmd|calc", path: t.path(name) },
    ]);
    for (const command of ["log", "history"]) expect((await t.cli([command])).stdout).toMatch(/^[\P{Cc}\t]+\n$/u);
  });

  test("--follow shows another process's calls as they come", async () => {
    const t = scene();
    const { files } = await t.agent();
    const follower = t.spawn(["log", "--follow"]);
    let shown = "";
    follower.stdout.on("data", (chunk) => {
      shown += chunk;
    });
    for (const name of ["first", "second"]) {
      await files.write(name, "");
      await vi.waitFor(() => expect(shown).toContain(name), 30_000);
    }
    expect(shown.trimEnd().split("\n")).toHaveLength(2);
  });
});

test("history, diff and undo work together, and undo asks before it reverts several", async () => {
  const t = scene();
  t.put("a", "one\n");
  const agent = await t.agent({}, "coder");
  await agent.files.write("a", "two\n");
  for (const name of "bcd") await agent.files.write(name, "");
  const [{ id }] = jsonLines(await t.cli(["history", "a", "--json"]));
  expect((await t.cli(["diff", id])).stdout).toContain("-one\n+two\n");
  expect((await t.cli(["undo"])).stdout).toMatch(/^Undid 1 change:\n.*[\\/]d\n$/);

  const all = ["undo", "--conversation", agent.conversation];
  expect(await t.cli([...all, "--dry-run"])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Would undo 3"),
  });
  expect(await t.cli(all)).toMatchObject({ status: 2, stderr: expect.stringContaining("--yes") });
  expect(await t.cli(all, { input: "n\n" })).toMatchObject({ status: 1 });
  t.put("b", "a person's");
  expect(await t.cli(all, { input: "y\n" })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("Left alone 1 conflict"),
  });
  expect(t.tree()).toEqual({ a: "644 one\n", b: "644 a person's" });
});
