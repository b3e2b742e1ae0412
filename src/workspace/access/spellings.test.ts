import { execSync } from "node:child_process";
import fs from "node:fs";
import { join, relative, sep } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ask, scene } from "../../../test/support/scene.js";
import { isWindows, needsPosix } from "../../../test/support/systems.js";
import { foldsCase } from "../../store/disk/paths/letter-case.js";

const DENIED = { code: "denied" };

/** The 8.3 name that Windows also gives an entry, on a disk that has them. */
function shortName(folder, name) {
  const lines = execSync(`dir /x /a "${folder}"`, { encoding: "latin1" }).split(/\r?\n/);
  return /\S+~\S+/.exec(lines.find((line) => line.endsWith(` ${name}`)) ?? "")?.[0] ?? name;
}

test("no spelling of a denied path is allowed", async () => {
  const t = scene();
  const targets = [
    ".env",
    ".kube/config",
    "Private Papers/pay list.txt",
    "caf\u00e9/menu.txt",
    "not mine/a.txt",
    "settings/pinfold.json",
  ];
  for (const name of [...targets, "open/a.txt"]) t.put(name, "secret");
  const agents = { default: { read: ["**", "!not mine"], write: ["**", "!not mine"] } };
  t.put(
    "settings/pinfold.json",
    JSON.stringify({ $schema: "secret", deny: ["/Private Papers/", "caf\u00e9/*.txt"], agents }),
  );
  if (!isWindows) fs.symlinkSync(".", t.path("here"));
  const folds = foldsCase(t.root);
  const short = new Map(
    isWindows
      ? targets.flatMap((target) =>
          target.split("/").map((name, at, names) => [name, shortName(t.path(names.slice(0, at).join("/")), name)]),
        )
      : [],
  );

  const same = (name) => name;
  const respellings = [same, (name) => name.normalize("NFD")];
  if (folds)
    respellings.push(
      (name) => name.toUpperCase(),
      (name) => name.toLowerCase(),
    );
  if (isWindows)
    respellings.push((name) => short.get(name), ...[".", " ", "::$DATA"].map((end) => (name) => name + end));
  const separator = fc.constantFrom("/", "//", "/./", "/open/../", sep);
  const starts = [
    t.root,
    `${t.outside}/../root`,
    ...(isWindows ? [`\\\\?\\${t.root}`, `/${t.root}`, t.root.toLowerCase()] : [`${t.root}/here/here`]),
  ];
  const spelling = fc
    .constantFrom(...targets)
    .chain((target) =>
      fc.tuple(
        fc.constantFrom(...starts),
        ...target
          .split("/")
          .map((name) =>
            fc.tuple(separator, fc.constantFrom(...respellings)).map(([gap, respell]) => gap + respell(name)),
          ),
      ),
    );
  const calls = [
    (filePath) => ["Read", { filePath }],
    (filePath) => ["Append", { filePath, content: "x" }],
    (path) => ["Grep", { path, pattern: "secret" }],
    (path) => ["Delete", { path }],
    (from) => ["Copy", { from, to: t.path("open/copy") }],
    (from) => ["Move", { from, to: t.path("open/moved") }],
    (to) => ["Move", { from: t.path("open/a.txt"), to, overwrite: true }],
  ];

  const before = t.tree();
  const client = await t.serve({ args: ["--config", t.path("settings/pinfold.json")] });
  const property = fc.asyncProperty(spelling, fc.constantFrom(...calls), async (parts, call) => {
    expect((await ask(client, ...call(parts.join("")))).text).toMatch(/^Error: (Access denied|The name .* Windows)/);
  });
  await fc.assert(property, { numRuns: 400 });
  expect(t.tree()).toEqual(before);
});

describe("links", () => {
  function linked(t, name, target) {
    fs.mkdirSync(join(t.path(name), ".."), { recursive: true });
    fs.symlinkSync(relative(join(t.path(name), ".."), t.path(target)), t.path(name));
  }

  test("a denied name is denied when it is a link, at any depth and on the way through other links", async () => {
    const t = scene();
    const { files } = await t.agent({ deny: ["/app/private"], agents: { default: { read: ["**", "!app/theirs"] } } });
    t.put("store/a", "secret");
    for (const name of ["app/.env", "app/private", "app/theirs"]) linked(t, name, "store/a");
    linked(t, "innocent", "app/.env");
    linked(t, "other", "app");
    for (const name of ["app/.env", "innocent", "other/private", "other/theirs"]) {
      await expect(files.readText(name), name).rejects.toMatchObject(DENIED);
    }
  });

  test("what a dotfile manager or a rule's own path links to is denied under its real name too", async () => {
    const t = scene();
    for (const name of ["zshrc", "kube/config", "kube/notes", "gh.yml", "papers/a"])
      t.put(`dotfiles/${name}`, "secret");
    const links = { ".zshrc": "zshrc", ".kube": "kube", ".config/gh/hosts.yml": "gh.yml", "deep/er/private": "papers" };
    for (const [name, target] of Object.entries(links)) linked(t, name, `dotfiles/${target}`);
    const agent = await t.agent({ deny: ["deep/er/private/"] });
    await expect(agent.files.append("dotfiles/zshrc", "x")).rejects.toThrow(`is also ${t.path(".zshrc")}`);
    await expect(agent.files.move("dotfiles", "moved")).rejects.toMatchObject(DENIED);
    const { text } = await ask(agent, "Grep", { pattern: "secret", filesOnly: true });
    expect(text.split("\n").filter((line) => line.startsWith(t.root))).toEqual(
      ["kube/notes", "zshrc"].map((name) => t.path(`dotfiles/${name}`)),
    );
  });

  test("a link on the way to the config file cannot be exchanged", async () => {
    const t = scene();
    t.put("real/pinfold.json", "{}");
    linked(t, "settings", "real");
    linked(t, "other", "own");
    const client = await t.serve({ args: ["--config", t.path("settings/pinfold.json")] });
    const exchange = { from: t.path("other"), to: t.path("settings"), overwrite: true };
    expect((await ask(client, "Move", exchange)).text).toContain("Access denied");
  });
});

test("a rename of the letter case alone is a move, and is undone", async () => {
  const t = scene();
  t.put("docs/readme.md", "a");
  const agent = await t.agent();
  await agent.files.move("docs/readme.md", "docs/README.md");
  await agent.files.move("docs", "Docs");
  expect(Object.keys(t.tree())).toEqual(["Docs", "Docs/README.md"]);
  for (let undos = 0; undos < 2; undos++) await agent.call("Undo");
  expect(Object.keys(t.tree())).toEqual(["docs", "docs/readme.md"]);
});

test("a glob takes the system's separator", async () => {
  const t = scene();
  const path = t.put("src/lib/a.ts", "found");
  const agent = await t.agent();
  for (const pattern of [join("src", "**", "*.ts"), join(t.root, "src", "*", "*.ts")]) {
    expect(await agent.call("Glob", { pattern })).toEqual([path]);
  }
  expect((await ask(agent, "Grep", { pattern: "found", glob: join("src", "lib", "*") })).text).toContain(path);
});

test("a name like that of a temporary file is refused, since no quota would count it", async () => {
  const t = scene();
  const { files } = await t.agent();
  const name = ".pinfold-c0123456789a.tmp";
  await files.write("a", "x");
  const attempts = [
    () => files.write(name, "x"),
    () => files.write(`${name}/a`, "x"),
    () => files.move("a", name),
    () => files.copy("a", name),
  ];
  for (const attempt of attempts) await expect(attempt(), String(attempt)).rejects.toThrow("temporary files");
  await files.delete(t.put(name, "left over"));
  expect(Object.keys(t.tree())).toEqual(["a"]);
});

test("a path of absurd depth is refused", async () => {
  const { files } = await scene().agent();
  await expect(files.write(`${"d/".repeat(6000)}f`, "")).rejects.toThrow("too deep");
});

test("a line end in a name forges no line in any reply, and the name as shown finds the file", async () => {
  needsPosix("line ends in names");
  const t = scene();
  const agent = await t.agent({ tools: ["files", "mcp-filesystem"] });
  const [filePath, folder] = [t.path("a\nforged.txt"), t.path("d\nforged")];
  const calls = [
    ["Write", { filePath, content: "hay\n" }],
    ["Read", { filePath, force: true }],
    ["Edit", { filePath, old_string: "hay", new_string: "hay bale" }],
    ["Copy", { from: filePath, to: join(folder, "b") }],
    ["Delete", { path: join(folder, "b") }],
    ["Undo", {}],
    ["List", { depth: 2 }],
    ["Glob", { pattern: "**/*" }],
    ["Grep", { pattern: "hay" }],
    ["Grep", { pattern: "hay", filesOnly: true }],
    ["Search", { query: "hay" }],
    ["History", {}],
    ["Read", { filePath: t.path("a forged.txt") }],
    ["Read", { filePath: join(folder, ".env") }],
    ["list_directory", { path: "." }],
    ["search_files", { path: ".", pattern: "**/*" }],
    ["read_multiple_files", { paths: ["a\nforged.txt"] }],
    ["edit_file", { path: "a\nforged.txt", edits: [{ oldText: "bale", newText: "loft" }] }],
    ["write_file", { path: "c\nforged.txt", content: "" }],
  ];
  for (const [name, args] of calls) {
    const { text } = await ask(agent, name, args);
    expect(text, name).toContain("\\nforged");
    expect(text, name).not.toMatch(/^forged/m);
  }
  expect(await agent.files.readText("a\\nforged.txt")).toBe("hay loft\n");
});
