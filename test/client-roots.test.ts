import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "@modelcontextprotocol/client";
import { describe, expect, test } from "vitest";
import { ask, GENERATIONS, scene } from "./support/scene.js";

const args = ["--tools", "mcp-filesystem"];
const allowed = async (client) => (await ask(client, "list_allowed_directories")).text.split("\n").slice(1).join();

describe.each([2025, 2026])("a client of %i", (generation) => {
  function clientWith(named) {
    const options = { ...GENERATIONS[generation], capabilities: { roots: { listChanged: true } } };
    const client = new Client({ name: "test", version: "1" }, options);
    client.setRequestHandler("roots/list", () => ({
      roots: named().map((path) => ({ uri: pathToFileURL(path).href })),
    }));
    return client;
  }

  test("names the roots, and changes them", async () => {
    const t = scene();
    const path = t.put("my notes/a.txt", "hello");
    let named = [t.path("absent"), t.path("my notes")];
    const client = await t.serve({ roots: [], args, client: clientWith(() => named) });
    expect((await client.listTools()).tools).toHaveLength(14);
    expect((await ask(client, "read_text_file", { path: "a.txt" })).text).toBe("hello");
    for (named of [[t.outside], []]) {
      if (generation === 2025) await client.sendRootsListChanged();
      expect(await allowed(client)).toBe(named.join());
      expect((await ask(client, "read_text_file", { path })).text).toContain("Access denied");
    }
  });

  test("cannot replace a root that is configured", async () => {
    const t = scene();
    expect(await allowed(await t.serve({ args, client: clientWith(() => [t.outside]) }))).toBe(t.root);
  });

  test("without roots gets neither the home nor the current folder", async () => {
    const client = await scene().serve({ roots: [], generation });
    expect((await ask(client, "List")).text).toMatch(/Access denied.*there are none/);
  });
});

test.each([2025, 2026])(
  "in %i a root may be a plain path or a URI without escapes, and a remote one loses no other",
  async (generation) => {
    const t = scene();
    const folders = ["plain", "c#/app", "50% off", "a%20b"].map((name) => dirname(t.put(`${name}/a.txt`, "")));
    const uris = [
      "vscode-remote://ssh-remote+box/srv",
      folders[0],
      ...folders.slice(1).map((path) => `file://${path}`),
    ];
    const client = new Client(
      { name: "test", version: "1" },
      { ...GENERATIONS[generation], capabilities: { roots: {} } },
    );
    client.setRequestHandler("roots/list", () => ({ roots: uris.map((uri) => ({ uri })) }));
    expect(await allowed(await t.serve({ roots: [], args, client }))).toBe(folders.join());
  },
);
