import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { browserMissing, visit } from "./support/browser.js";
import { connect, serveHttp, started } from "./support/http.js";
import { ask, numbered, scene } from "./support/scene.js";

const soon = (read) => expect.poll(read, { timeout: 30_000 });
const button = (page, name) => page.getByRole("button", { name, exact: true });
const link = (page, name) => page.getByRole("link", { name, exact: true });
const rows = (page) => page.locator("tbody tr").allInnerTexts();
const containing = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

/** `pinfold console`, which is another process than the agents of the test. */
async function openConsole(t, view, { config = {}, ...options } = {}) {
  const server = await started(t.spawn(["console", "--config", t.config(config)]));
  const page = await visit(server.link, options);
  await link(page, view).click();
  return Object.assign(page, { server });
}

async function edit(agent, filePath, old_string, new_string) {
  await agent.call("Read", { filePath });
  await agent.call("Edit", { filePath, old_string, new_string });
}

test("only the operator's token opens the console's data, and no token is in it", async () => {
  const t = scene();
  const token = "the-writers-token";
  const server = await serveHttp(t, { config: { agents: { writer: { read: ["**"], token } } } });
  const get = (path, token) => fetch(`${server.origin}/${path}`, { headers: { Authorization: `Bearer ${token}` } });
  for (const path of ["api/agents", "api/activity", "api/undo", `api/agents?token=${server.operatorToken}`]) {
    expect((await get(path, token)).status).toBe(401);
  }
  const agents = await (await get("api/agents", server.operatorToken)).text();
  expect(agents).toContain('"writer"');
  expect(agents).not.toContain(token);
  expect((await get("api/activity?op=nothing", server.operatorToken)).status).toBe(400);
  expect((await get("api/changes/nothing", server.operatorToken)).status).toBe(404);
  expect((await get("", "")).headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self';/);
});

describe.skipIf(browserMissing)("in Chromium", () => {
  test("the feed shows calls as they happen, and filters them", async () => {
    const t = scene();
    const page = await openConsole(t, "Activity");
    await page.getByText("No calls yet").waitFor();
    const workspace = await t.open({ limits: { quota: 100 } });
    const elsewhere = await t.agent({ roots: [t.outside] }, "elsewhere");
    await elsewhere.files.write("x", "");
    await ask(workspace.agent("coder"), "Write", { filePath: t.path("src/a.txt"), content: "a" });
    await ask(workspace.agent("coder"), "Read", { filePath: t.put(".env", "") });
    await ask(workspace.agent("hoarder"), "Write", { filePath: t.path("big"), content: "x".repeat(200) });
    const [alert, denied, written] = [/hoarder.*quota.*Alert/s, /coder.*\.env.*Denied/s, /coder.*src\/a\.txt.*OK/s];
    await soon(() => rows(page)).toEqual(containing(alert, denied, written));
    await soon(() => page.locator(".total strong").allInnerTexts()).toEqual(["3", "1", "1", "0", "0", "0"]);
    await soon(() => page.getByRole("status").innerText()).toMatch(/hoarder.*was stopped.*quota/s);

    const filters = [
      ["Agent", "hoarder", alert],
      ["Operation", "read", denied],
      ["Status", "ok", written],
    ];
    for (const [name, value, row] of filters) {
      await page.getByRole("combobox", { name }).selectOption(value);
      await soon(() => rows(page)).toEqual(containing(row));
      await page.goBack();
      await soon(() => rows(page)).toHaveLength(3);
    }
    await page.getByRole("searchbox").fill("src");
    await soon(() => rows(page)).toEqual(containing(written));
    await soon(() => page.getByRole("img", { name: "1 call over time" }).count()).toBe(1);
  });

  test("older calls are a page away, and none is missed in a burst", async () => {
    const t = scene();
    const agent = await t.agent();
    const page = await openConsole(t, "Activity");
    await page.getByText("No calls yet").waitFor();
    for (let n = 1; n <= 150; n++) await ask(agent, "Read", { filePath: t.path(`file-${n}`) });
    const shown = async () => (await rows(page)).map((row) => Number(/file-(\d+)/.exec(row)[1]));
    const down = (from, length) => Array.from({ length }, (_, index) => from - index);
    await soon(shown).toEqual(down(150, 100));
    await link(page, "Older calls").click();
    await soon(shown).toEqual(down(50, 50));
    await button(page, "Go live").click();
    await soon(shown).toEqual(down(150, 100));
  });

  test("a change is shown as a diff, undone and brought back, by keyboard", async () => {
    const t = scene();
    await edit(await t.agent(), t.put("a.txt", "one\r\nthe old word\r\nthree\r\n"), "old", "new");
    const page = await openConsole(t, "Activity");
    await link(page, "Diff").press("Enter");
    await soon(() => page.locator(".line code").allInnerTexts()).toEqual([
      "one",
      "the old word",
      "the new word",
      "three",
    ]);
    expect(await page.locator(".removed mark, .added mark").allInnerTexts()).toEqual(["old", "new"]);
    await button(page, "Undo").press("Enter");
    await button(page, "Bring back").waitFor();
    expect(t.text("a.txt")).toBe("one\r\nthe old word\r\nthree\r\n");
    await page.keyboard.press("Enter");
    await button(page, "Undo").waitFor();
    expect(t.text("a.txt")).toBe("one\r\nthe new word\r\nthree\r\n");
  });

  test("an undo that conflicts shows the lines and the ways out", async () => {
    const t = scene();
    const workspace = await t.open();
    await edit(workspace.agent("first"), t.put("a.txt", "1\n"), "1", "2");
    const page = await openConsole(t, "Changes");
    await button(page, "Undo").waitFor();
    await edit(workspace.agent("second"), t.path("a.txt"), "2", "3");
    await page.getByRole("link", { name: "second" }).waitFor();
    await button(page, "Undo").click();
    await soon(() => page.getByRole("alert").innerText()).toMatch(/Conflict.*changed since, last by "second"/s);
    expect(await page.locator(".sides pre").allInnerTexts()).toEqual(["1", "2", "3"]);
    await button(page, "Save the old content beside it").click();
    await page.getByText("Saved as").waitFor();
    expect(Object.values(t.tree())).toEqual(["644 1\n", "644 3\n"]);
    await button(page, "Let the old content win").click();
    await button(page, "Bring back").waitFor();
    expect(t.text("a.txt")).toBe("1\n");
  });

  test("a turn shows its net effect, and is undone file by file or whole, and brought back", async () => {
    const t = scene();
    for (const name of ["a.txt", "old.txt"]) t.put(name, numbered(9));
    const agent = (await t.agent({}, "coder")).inTurn({ id: "turn-1", prompt: "Tidy <b>up</b>" });
    await edit(agent, t.path("a.txt"), "line 2", "first try");
    await edit(agent, t.path("a.txt"), "first try", "second try");
    await edit(agent, t.path("old.txt"), "line 1", "renamed");
    await agent.files.move("old.txt", "z.txt");
    t.put("a.txt", t.text("a.txt").replace("line 8", "by a person"));
    const latest = t.tree();
    const page = await openConsole(t, "Changes");
    const dialog = page.getByRole("dialog");
    await page.getByRole("heading", { name: "Tidy <b>up</b>" }).waitFor();
    expect(await page.locator(".file-list li").allInnerTexts()).toEqual(containing(/a\.txt/, /old\.txt → z\.txt/));
    expect(await page.locator(".added code").allInnerTexts()).toEqual(["second try", "renamed"]);

    await button(page, "Undo file…").last().click();
    await button(page, "Undo 2 changes").click();
    await button(page, "Close").click();
    expect([t.text("old.txt"), t.exists("z.txt")]).toEqual([numbered(9), false]);
    await soon(() => page.locator(".file-list .undone").count()).toBe(1);

    await button(page, "Undo turn…").click();
    await soon(() => dialog.innerText()).toMatch(/What would change.*Later changes stay.*second try.*line 2/s);
    await button(page, "Undo 2 changes").click();
    await button(page, "Close").click();
    expect(t.text("a.txt")).toBe(numbered(9).replace("line 8", "by a person"));

    await button(page, "Undo turn…").waitFor({ state: "detached" });
    await button(page, "Bring back…").click();
    await button(page, "Undo 4 changes").click();
    await page.getByText("Undid 4 changes").waitFor();
    expect(t.tree()).toEqual(latest);
  });

  test("a file's versions are listed, and one is restored after a preview", async () => {
    const t = scene();
    const agent = await t.agent();
    for (const text of ["one\n", "two\n", "three\n"]) await agent.files.write("a.txt", text);
    const page = await openConsole(t, "Changes");
    await link(page, "Versions").click();
    await button(page, "Restore to before…").nth(1).click();
    await soon(() => page.locator("dialog .line code").allInnerTexts()).toEqual(["three", "one"]);
    expect(t.text("a.txt")).toBe("three\n");
    await button(page, "Restore").click();
    await button(page, "Close").click();
    expect(t.text("a.txt")).toBe("one\n");
    await soon(() => page.locator(".version-list li").first().innerText()).toMatch(/operator.*Restored/s);
  });

  test("an agent's work is undone as previewed, and no more", async () => {
    const t = scene();
    const config = { agents: { coder: { read: ["**"], write: ["*.txt"], quota: "1KB" } } };
    const agent = await t.agent(config, "coder");
    for (const name of ["a.txt", "b.txt", "c.txt"]) await agent.files.write(name, "x".repeat(256));
    t.put("c.txt", "by a person");
    const page = await openConsole(t, "Agents", { config });
    await soon(() => page.getByRole("region", { name: "coder" }).innerText()).toMatch(
      /\*\.txt.*768 bytes of 1 KB.*75%/s,
    );
    await button(page, "Undo since…").click();
    await soon(() => page.getByRole("dialog").innerText()).toMatch(/left alone.*c\.txt.*be undone.*b\.txt.*a\.txt/s);
    expect(t.exists("a.txt")).toBe(true);
    await agent.files.write("later.txt", "");
    await button(page, "Undo 2 changes").click();
    await page.getByText("Undid 2 changes").waitFor();
    expect(fs.readdirSync(t.root).sort()).toEqual(["c.txt", "later.txt"]);
  });

  test("a newcomer starts at the form, which shows what a model would see", async () => {
    const t = scene();
    const filePath = t.put("a.txt", "one\ntwo\n");
    const server = await serveHttp(t);
    const page = await visit(server.link);
    const reply = () => page.locator(".reply pre").allTextContents();
    await page.getByText("No agent has been here yet").waitFor();
    expect(page.url()).not.toContain(server.operatorToken);
    await button(page, "Run").click();
    await soon(reply).toEqual([(await ask(await connect(t, server), "Read", { filePath })).text]);

    await page.getByRole("combobox", { name: "Tool" }).selectOption("Edit");
    await page.getByLabel("old_string").fill("two\n");
    await button(page, "Run").click();
    await soon(reply).toEqual(containing(/has been updated/));
    expect(t.text("a.txt")).toBe("one\n");
    await page.getByLabel("filePath").fill(`${t.outside}/a.txt`);
    await button(page, "Run").click();
    await soon(reply).toEqual(containing(/^Error: Access denied/));
  });

  test("names and contents that are HTML stay text, and fit a narrow screen", async () => {
    const t = scene();
    const markup = `<img src=x onerror="document.title='ran'"><b id=made>${"w".repeat(80)}`;
    const content = `<script>document.title = "ran"</script>${markup}`;
    await ask(await t.agent({}, markup), "Write", { filePath: t.path(markup), content });
    const page = await openConsole(t, "Activity", { viewport: { width: 360, height: 700 }, colorScheme: "dark" });
    async function shows(selector, text) {
      await soon(() => page.locator(selector).allTextContents()).toContainEqual(expect.stringContaining(text));
      expect(await page.locator("#made, main img, body script").count()).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
      expect(await page.title()).toMatch(/Pinfold$/);
    }
    await shows(".path", markup);
    await link(page, "Diff").click();
    await shows(".added code", content);
    await button(page, "Undo an agent's work…").click();
    await shows("dialog .agent", markup);
    await page.keyboard.press("Escape");
    await link(page, "Agents").click();
    await shows(".agents h2", markup);
    await link(page, "Try a tool").click();
    await button(page, "Run").click();
    await shows(".reply pre", content);
  });

  test("a long diff draws only what is near, and reaches its last line", async () => {
    const t = scene();
    await (await t.agent()).files.write("long.txt", numbered(20_000));
    const page = await openConsole(t, "Changes");
    await page.getByText("+20,000").waitFor();
    expect(await page.locator(".line").count()).toBeLessThan(1000);
    await soon(async () => {
      await page.evaluate(() => scrollTo(0, document.body.scrollHeight));
      return page.locator(".added").last().textContent();
    }).toBe("line 20000");
  });

  test("without the right token it asks for one, and it says when the server is gone", async () => {
    const t = scene();
    const server = await serveHttp(t);
    const page = await visit(`${server.origin}/#token=${server.token}`);
    await page.getByText("not the console's token").waitFor();
    await page.getByLabel("Operator token").fill(server.operatorToken);
    await page.keyboard.press("Enter");
    await page.getByText("Live", { exact: true }).waitFor();
    server.child.kill("SIGTERM");
    expect(await server.exited).toBe(0);
    await soon(() => page.getByRole("alert").innerText()).toContain("The server does not answer");
  });
});
