import { expect, onTestFinished, test, vi } from "vitest";
import { collect, scene } from "../../../test/support/scene.js";
import { evaluate, script, scripted, WRITE } from "../../../test/support/scripts.js";
import { openSite } from "../../../test/support/sites.js";

const failure = (call) =>
  call.then(
    (result) => expect.unreachable(`It gave ${result}`),
    (error) => error,
  );

/** Runs `code`, which fails, and then a script that must still work. */
async function failureOf(code, options = {}) {
  const agent = (await scripted(scene(), [script("bad", code), script("good", "return 1;")], options)).agent();
  const error = await failure(agent.call("bad"));
  expect(await agent.call("good")).toBe(1);
  return error;
}

test.each([
  ["\nthrow new Error('no good');", "failed", /^no good\nAt line 2 of the script bad\.$/],
  ["\n\nthrow'plain';", "failed", /^plain\nAt line 3 /],
  ["await 1;\nif (1) throw { why: 1 }", "failed", /^{"why":1}\nAt line 2 /],
  ["function f() {\n  return null.x;\n}\nf();", "failed", /^TypeError: .*\nAt line 2 /],
  ["\nJSON.parse('{');", "failed", /^SyntaxError: .*\nAt line 2 /],
  ["\nnew URL('nowhere');", "failed", /^TypeError: Invalid URL\nAt line 2 /],
  ["let a;\nlet b = = 1;\nfor (;;);", "failed", /^SyntaxError: .*\nAt line 2 /],
  ["if (1) {\n", "failed", /^SyntaxError: .*\nAt line 1 /],
  ["const a = {};\na.a = a;\nreturn a;", "failed", /circular/],
  ["\nconst f = () => f() + 1;\nf();", "failed", /stack overflow.*\nAt line 2 /],
  ["eval('('.repeat(1e5));", "failed", /stack overflow/],
  ["await new Promise(() => {});", "failed", /never settle/],
  ["const a = [];\nfor (;;) a.push(new ArrayBuffer(1e7));", "too_large", /256 ?MB of memory.*\nAt line 2 /],
  ["const a = [];\nfor (;;) try { a.push(new ArrayBuffer(1e4)); } catch {}", "too_large", /memory/],
  ["let s = 'x';\nfor (;;) s += s;", "too_large", /memory.*\nAt line 2 /],
  ["return 'x'.repeat(16e6);", "too_large", /output is too large/],
])("%j fails, and the next script runs", async (code, kind, message) => {
  expect(await failureOf(code)).toMatchObject({ code: kind, message: expect.stringMatching(message) });
});

test.each([
  "for (let i = 0; i < 9; i++);\nfor (;;);",
  "let n = 0\ndo n++; while (true);",
  "let n = String(0);\nagain: while (n >= 0) if (++n) continue again;",
  "\n/(a+)+$/.test('a'.repeat(60) + 'b');",
  "\nfor (;;) try { for (;;); } catch {}",
  "\nfor (;;) await (async () => { for (;;); })();",
])("%j is stopped at its line", async (code) => {
  const { code: kind, message } = await failureOf(code, { limits: { scriptTimeout: "500ms" } });
  expect([kind, message]).toEqual(["timeout", expect.stringMatching(/limits\.scriptTimeout.*\nAt line 2 /)]);
});

test.each([
  "for (;;) await 1;",
  "Array.prototype.indexOf.call({ length: 2 ** 50 }, 1);",
  "for (;;) await (async () => { for (;;); })().catch(() => {});",
])("%j is stopped", async (code) => {
  expect((await failureOf(code, { limits: { scriptTimeout: "500ms" } })).code).toBe("timeout");
});

test("a request that gets no answer ends with the script", async () => {
  const [t, site] = [scene(), await openSite(() => {})];
  const options = { network: { allow: [site.host] }, limits: { scriptTimeout: "1s" } };
  const workspace = await scripted(t, [script("wait", `\nawait fetch("${site.url}");`)], options);
  await expect(workspace.agent().call("wait")).rejects.toThrow(/time limit.*\nAt line 2 /);
  expect(await collect(workspace.activity())).toMatchObject([{ op: "fetch", status: "error" }, { op: "call" }]);
});

test("scripts that loop hold up neither other scripts nor other tools, and can be cancelled", async () => {
  const t = scene();
  const tools = [
    script("spin", "safety.fs.writeText(path, ''); for (;;);", { params: [{ name: "path" }], ...WRITE }),
    script("good", "return 1;"),
  ];
  const [agent, stop] = [(await scripted(t, tools)).agent(), new AbortController()];
  const paths = ["a", "b", "c", "d", "e"];
  const spinning = paths.map((path) => failure(agent.call("spin", { path }, { signal: stop.signal })));
  await vi.waitUntil(() => paths.every(t.exists), 60_000);
  expect([await agent.call("good"), await agent.files.list()]).toEqual([1, paths]);
  stop.abort();
  expect(await Promise.all(spinning)).toMatchObject(paths.map(() => ({ code: "cancelled" })));
});

test("more calls than there are threads each get their own arguments", async () => {
  const tool = script("twice", "return n * 2;", { params: [{ name: "n", type: "INTEGER" }] });
  const agent = (await scripted(scene(), [tool])).agent();
  const numbers = [...Array(40).keys()];
  expect(await Promise.all(numbers.map((n) => agent.call("twice", { n })))).toEqual(numbers.map((n) => n * 2));
});

test("nothing is left for the next call", async () => {
  const code = `const seen = [typeof left, [].left, new URL("http://a/").left];
    globalThis.left = Array.prototype.left = URL.prototype.left = 1;
    return seen;`;
  const workspace = await scripted(scene(), [script("mark", code)]);
  for (const name of ["a", "a", "b"])
    expect(await workspace.agent(name).call("mark")).toEqual(["undefined", null, null]);
});

test("a script finds nothing of the host", async () => {
  const code = `const loaded = await import("node:fs").then(() => "loaded", () => "refused");
    return [typeof process, typeof require, console.log.constructor("return typeof process")(), loaded];`;
  expect(await evaluate(scene(), code)).toEqual(["undefined", "undefined", "undefined", "refused"]);
});

test("the log has a limit, and no control characters", async () => {
  const log = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => log.mockRestore());
  await evaluate(scene(), "console.warn('a\\n\\x1b[2J', 1); for (let i = 0; i < 2000; i++) console.log(i);");
  expect(log.mock.calls[0]).toEqual(["[probe] a\n[probe] \ufffd[2J 1\n"]);
  expect(log.mock.calls.slice(999).flat()).toEqual(["[probe] 998\n", expect.stringContaining("left out")]);
});

test("a value that is too large for a script is refused as it is gathered, and the script goes on", async () => {
  const t = scene();
  t.put("a.txt", Buffer.alloc(65 * 2 ** 20, `${"a".repeat(999)}\n`));
  const code = `return ["slice", "readText"].map((name) => {
    try { safety.fs[name]("a.txt"); } catch (error) { return error.message; }
  });`;
  const workspace = await scripted(t, [script("s", code, WRITE)]);
  expect(await workspace.agent().call("s")).toEqual(Array(2).fill(expect.stringContaining("64 MB in one piece")));
  expect((await collect(workspace.activity())).map(({ status }) => status === "ok")).toEqual([false, false, true]);
});
