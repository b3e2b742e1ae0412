import fs from "node:fs";
import { expect, test } from "vitest";
import { makeDocx, makeNotebook, makePdf } from "../../../test/support/documents.js";
import { ask, scene } from "../../../test/support/scene.js";
import { openDiskStore } from "../../store/disk/index.js";

test("a passage comes with its place, numbered as in Read", async () => {
  const t = scene();
  t.put("a.md", "# Policy\n\nRefunds take ten days.\n");
  t.put("b.pdf", makePdf(["Cover", "A refund needs a receipt"]));
  t.put("c.ipynb", makeNotebook(["pass", "refund(order, amount, reason)"]));
  t.put("d.pdf", makePdf(["Refund"], { locked: true }));
  const { text } = await ask(await t.agent(), "Search", { query: "how many days does a refund take?" });
  expect(text.replaceAll(t.root, "").split("\n\n")).toEqual([
    "/a.md, line 3\n     1→# Policy\n     3→Refunds take ten days.",
    "/c.ipynb, cell 2\nrefund(order, amount, reason)",
    "/b.pdf, page 2\nA refund needs a receipt",
    "Skipped 1 file:\n/d.pdf: The PDF is protected by a password. Ask for a copy without it.",
  ]);
});

test("the line of a hit in a Word file is where Read shows it", async () => {
  const t = scene();
  const filePath = t.put("a.docx", makeDocx([...Array(300).fill("Nothing here."), "The walrus."]));
  const agent = await t.agent();
  const offset = /, line (\d+)/.exec(await agent.call("Search", { query: "walrus" }))[1];
  expect((await ask(agent, "Read", { filePath, offset, limit: 1 })).text).toContain("The walrus.");
});

test("nothing is found in what is denied, ignored or linked from outside", async () => {
  const t = scene();
  for (const name of ["open/.hidden", "open/.env", "open/built.log", ".git/config", "vault/a", `${t.outside}/a`]) {
    t.put(name, "walrus");
  }
  t.put(".gitignore", "*.log\n");
  fs.symlinkSync(t.outside, t.path("open/folder"));
  fs.symlinkSync(t.path("vault/a"), t.path("open/link"));
  const workspace = await t.open({ agents: { boss: { read: ["**"] }, reader: { read: ["open/**"] } } });
  const found = async (agent) => (await workspace.agent(agent).call("Search", { query: "walrus" })).match(/^\/[^,]+/gm);
  expect((await found("boss")).sort()).toEqual([t.path("open/.hidden"), t.path("vault/a")]);
  expect(await found("reader")).toEqual([t.path("open/.hidden")]);
  const refused = await ask(workspace.agent("reader"), "Search", { query: "walrus", path: t.path("vault") });
  expect(refused.text).toContain("Access denied");
});

test("path narrows the search to a folder or a file, and without it all roots are searched once", async () => {
  const t = scene();
  for (const name of ["in/a", "inn/b", `${t.outside}/c`]) t.put(name, "walrus");
  const agent = await t.agent({ roots: [t.root, t.path("in"), t.outside] });
  const found = async (path?: string) => (await agent.call("Search", { query: "walrus", path })).match(/\w(?=, line)/g);
  expect((await found()).sort()).toEqual(["a", "b", "c"]);
  expect(await found(t.path("in"))).toEqual(["a"]);
  expect(await found(t.path("inn/b"))).toEqual(["b"]);
  await expect(found(t.path("nowhere"))).rejects.toMatchObject({ code: "not_found" });
});

test("a reply is cut between passages, and says how many there are", async () => {
  const t = scene();
  for (let i = 0; i < 30; i++) t.put(`${i}.txt`, `walrus ${"word ".repeat(100)}end`);
  const agent = await t.agent({ limits: { replyChars: 2000 } });
  expect((await ask(agent, "Search", { query: "walrus", limit: 1 })).text).toMatch(
    /best 1 of 30 passages. Raise limit/,
  );
  expect((await ask(agent, "Search", { query: "walrus" })).text).toMatch(/end\n\n\(The best 2 of 30 passages. Narrow/);
});

test("an empty result and an empty query each say what to try", async () => {
  const agent = await scene().agent();
  expect((await ask(agent, "Search", { query: "walrus" })).text).toMatch(/Try other words, or Grep\.$/);
  expect(await ask(agent, "Search", { query: "?!" })).toMatchObject({ isError: true });
});

test("searches by several processes at once agree", async () => {
  const t = scene();
  for (let i = 0; i < 50; i++) t.put(`${i}.txt`, "walrus");
  const search = () => t.cli(["call", "Search", '{"query":"walrus"}']);
  const together = await Promise.all([search(), search(), search()]);
  const after = await search();
  expect(after.stdout).toContain("of 50 passages");
  expect(together).toEqual([after, after, after]);
});

test("a task's index goes with the task", async () => {
  const t = scene();
  const task = await (await t.open()).task("job");
  t.put(".tasks/job/a.txt", "walrus");
  expect(await task.agent().call("Search", { query: "walrus" })).toContain("a.txt");
  await task.cleanup();
  const store = await openDiskStore(t.state);
  t.later(() => store.close());
  expect(await store.sql.all("SELECT hash FROM segments")).toEqual([]);
});
