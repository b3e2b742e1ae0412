import { describe, expect, test } from "vitest";
import { ask, collect, scene } from "../../../test/support/scene.js";
import { evaluate, READ, script, scripted, WRITE } from "../../../test/support/scripts.js";
import { openSite, redirect, send, sendJson } from "../../../test/support/sites.js";

describe("safety.fs", () => {
  test.each([
    ["readText('d/a.csv')", "readTextFile", { path: "d/a.csv" }],
    ["list()", "listDir", {}],
    ["stat('d')", "statFile", { path: "d" }],
    ["lineCount('d/a.csv')", "lineCount", { path: "d/a.csv" }],
    ["slice('d/a.csv', -2, null)", "sliceFile", { path: "d/a.csv", start: -2 }],
    ["sort('d/a.csv', { reverse: true })", "sortFile", { path: "d/a.csv", reverse: true }],
    ["grep('^b', 'd/a.csv', { numbered: true })", "grepFile", { pattern: "^b", path: "d/a.csv", numbered: true }],
    ["grep(/^B/i, 'd/a.csv')", "grepFile", { pattern: "^b", path: "d/a.csv" }],
    ["find('.', '*', { type: null, maxDepth: 0 })", "findFiles", {}],
    ["cut('d/a.csv', { fields: [2], delimiter: null })", "cutFileFields", { path: "d/a.csv", fields: [2] }],
    ["writeText('d/b.txt', 'é')", "writeTextFile", { path: "d/b.txt", content: "é" }],
  ])("%s is %s", async (call, tool, args) => {
    const t = scene();
    t.put("d/a.csv", 'b,"1,5"\nc,2\na,3\n');
    const agent = (
      await scripted(t, [script("s", `return safety.fs.${call};`, WRITE)], { tools: ["pipeline"] })
    ).agent();
    expect(await agent.call("s")).toEqual(await agent.call(tool, args));
  });

  test("gets whole values, and errors that it can catch", async () => {
    const t = scene();
    t.put("a.txt", "line\n".repeat(5000));
    const code = `const { fs } = safety;
      const codeOf = (work) => { try { return work(); } catch (error) { return error.code; } };
      return [fs.slice("a.txt").length, fs.exists("a.txt"), fs.exists("b"), fs.exists("a.txt/b"), fs.workspace(),
        codeOf(() => fs.readText("b")), codeOf(() => fs.exists("../outside")), codeOf(() => fs.writeText("b"))];`;
    const result = await evaluate(t, code, { ...WRITE, options: { limits: { replyChars: 1000 } } });
    expect(result).toEqual([5000, true, false, false, t.root, "not_found", "denied", "invalid"]);
  });

  test("needs what the script declares, and what the agent may do", async () => {
    const t = scene();
    t.put("open/a.txt", "a");
    t.put("closed.txt", "b");
    const params = [{ name: "path" }];
    const tools = [
      script("none", "safety.fs.exists(path);", { params }),
      script("read", "safety.fs.readText(path); safety.fs.writeText(path, '');", { params, ...READ }),
      script("write", "safety.fs.writeText(path, '');", { params, ...WRITE }),
    ];
    const workspace = await scripted(t, tools, { agents: { reader: { read: ["open"] } } });
    const call = (name, path) => expect(workspace.agent("reader").call(name, { path })).rejects;
    await call("none", "open/a.txt").toThrow(/sandboxOverrides\.fileRead/);
    await call("read", "open/a.txt").toThrow(/sandboxOverrides\.fileWrite/);
    await call("read", "closed.txt").toThrow(/agents\.reader\.read/);
    await call("write", "open/a.txt").toThrow(/agents\.reader\.write/);
    expect(t.text("open/a.txt")).toBe("a");
    expect((await collect(workspace.activity())).slice(0, 2)).toMatchObject([
      { tool: "none", op: "read", status: "denied", path: t.path("open/a.txt") },
      { tool: "none", op: "call", status: "denied" },
    ]);
  });

  test("makes changes that are audited and can be undone, also if the script then fails", async () => {
    const t = scene();
    t.put("a.txt", "old");
    const workspace = await scripted(t, [script("s", "safety.fs.writeText('a.txt', 'new'); throw 'late';", WRITE)]);
    const agent = workspace.agent();
    await expect(agent.call("s")).rejects.toThrow(/already changed a\.txt/);
    expect(await collect(workspace.activity())).toMatchObject([
      { tool: "s", op: "write", status: "ok", changeId: expect.any(String) },
      { tool: "s", op: "call", status: "error" },
    ]);
    await agent.call("Undo");
    expect(t.text("a.txt")).toBe("old");
  });

  test("passes on the notice of a syntax error", async () => {
    const workspace = await scripted(scene(), [
      script("s", "safety.fs.writeText('a.json', '{'); return 'done';", WRITE),
    ]);
    expect((await ask(workspace.agent(), "s")).text).toMatch(/^done\n\n.*syntax error/s);
  });
});

describe("fetch", () => {
  const fetching = (site, code, { options = {}, ...more } = {}) =>
    evaluate(scene(), code, {
      staticVariables: [{ url: site.url }],
      options: { network: { allow: [site.host] }, ...options },
      ...more,
    });

  test("sends a request once, and gives any status as a response", async () => {
    const site = await openSite((response, { body }) => sendJson(response, { body }, 503));
    const code = `const r = await fetch(new URL("/a", url), { method: "post", headers: { "X-N": 1 }, body: "é" });
      return [r.ok, r.status, r.statusText, r.json(), await r.text(), r.headers.get("Content-Type"), r.url];`;
    expect(await fetching(site, code)).toEqual([
      ...[false, 503, "Service Unavailable", { body: "é" }, '{"body":"é"}', "application/json", `${site.url}/a`],
    ]);
    expect(site.visits).toMatchObject([{ method: "POST", headers: { "x-n": "1" } }]);
  });

  test("sends forms and bytes, and reads charsets and bytes", async () => {
    const site = await openSite((response) =>
      send(response, Buffer.from([0x80, 0xe9]), "text/plain; charset=windows-1252"),
    );
    const code = `await fetch(url, { method: "PUT", body: new URLSearchParams({ q: "a b" }) });
      const r = await fetch(url, { method: "PUT", body: new TextEncoder().encode("é") });
      return [r.text(), ...new Uint8Array(r.arrayBuffer())];`;
    expect(await fetching(site, code)).toEqual(["€é", 0x80, 0xe9]);
    expect(site.visits.map((visit) => visit.body)).toEqual(["q=a+b", "é"]);
  });

  test("keeps maxLength bytes, and says so", async () => {
    const site = await openSite((response) => send(response, "aéé", "text/plain"));
    const code = `const first = await fetch(url, { maxLength: 4 });
      const rest = await fetch(url, { maxLength: 4, startIndex: first.nextStartIndex });
      return [first.text(), first.truncated, rest.text(), rest.truncated];`;
    expect(await fetching(site, code)).toEqual(["aé", true, "é", false]);
  });

  test("runs requests side by side, and sees through one that is not awaited", async () => {
    const held = [];
    const site = await openSite((response, { path }, count) => {
      held.push(() => send(response, path));
      if (count >= 8) for (const answer of held.splice(0).reverse()) answer();
    });
    const code = `const all = await Promise.all(Array.from({ length: 12 }, (_, n) => fetch(url + "/" + n)));
      fetch(url + "/last");
      return all.map((r) => r.text()).join("");`;
    expect(await fetching(site, code)).toBe("/0/1/2/3/4/5/6/7/8/9/10/11");
    expect(site.visits.at(-1).path).toBe("/last");
  });

  test("reaches no host that the script or the workspace leaves out, and names the key", async () => {
    const site = await openSite((response) => send(response, "ok"));
    const refusal = (more, code = "await fetch(url);") => expect(fetching(site, code, more)).rejects;
    const listing = (...hostsAllow) => ({ sandboxOverrides: { networkMode: "allowlist", hostsAllow } });
    await refusal({ sandboxOverrides: { networkMode: "blocked" } }).toThrow(/sandboxOverrides\.networkMode/);
    await refusal(listing("other.test")).toThrow(/sandboxOverrides\.hostsAllow/);
    await refusal({ ...listing(site.host), options: { network: {} } }).toThrow(/network\.allow/);
    await refusal({ sandboxOverrides: { networkMode: "open" }, options: { network: {} } }).toThrow(/network\.allow/);
    await refusal({ ...listing("*"), options: { network: { mode: "blocked" } } }).toThrow(/network\.mode/);
    await refusal({ options: { readOnly: true } }, "await fetch(url, { method: 'POST' });").toThrow(/readOnly/);
    await refusal({}, "await globalThis['fet' + 'ch'](url);").toThrow(/never names fetch/);
    expect(site.visits).toEqual([]);
  });

  test("checks a redirect against the script's own hosts", async () => {
    const other = await openSite((response) => send(response, "ok"));
    const site = await openSite((response) => redirect(response, other.url));
    const sandboxOverrides = { networkMode: "allowlist", hostsAllow: [site.host] };
    const options = { network: { allow: [site.host, other.host] } };
    await expect(fetching(site, "await fetch(url);", { sandboxOverrides, options })).rejects.toThrow(/hostsAllow/);
    expect(other.visits).toEqual([]);
  });

  test("gives the HTML parser its base", async () => {
    const site = await openSite((response, { path }) =>
      path === "/" ? redirect(response, "/docs/") : send(response, "<a href=b>"),
    );
    const code = "return safety.parser.html((await fetch(url)).text()).select('a').first().attr('abs:href');";
    expect(await fetching(site, code)).toBe(`${site.url}/docs/b`);
  });
});
