import fs from "node:fs";
import { join, resolve } from "node:path";
import fc from "fast-check";
import ignore from "ignore";
import { describe, expect, test, vi } from "vitest";
import { scene } from "../../../../test/support/scene.js";
import { CLIENTS } from "../../../clients/index.js";
import { DenyRules } from "../deny.js";
import { readRules } from "./syntax.js";

const DENIED = { code: "denied" };
const CERTIFICATE = "-----BEGIN CERTIFICATE-----\nTUlJQg==\n-----END CERTIFICATE-----\n";

/** What `pinfold explain` prints for a path in a root that holds `private/pay.txt`. HOME is the folder above. */
async function explain(config, path = "private/pay.txt", t = scene()) {
  t.put("private/pay.txt", "");
  const file = t.put(join(t.base, "pinfold.json"), typeof config === "string" ? config : JSON.stringify(config));
  const env = { HOME: t.base, USERPROFILE: t.base };
  return t.cli(["explain", path, "--root", t.root, "--config", file], { env });
}

async function opened(t, options) {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  t.later(() => warn.mockRestore());
  const workspace = await t.open(options);
  return { workspace, warnings: warn.mock.calls.map(([warning]) => warning).join("\n") };
}

describe("a rule means what was plainly meant", () => {
  const RULES = [
    ...["{private,other}/", "private/*.{db,txt}", "private/*.@(db|txt)", " private/ ", "other\nprivate/**"],
    ...["private\\pay.txt", ".\\private\\", "private//pay.txt", "other/../private", "../root/private", "ROOT/private"],
    ...["Read(./private/**)", "Read(/private/**)", "Read(/ROOT/private/**)", "file://ROOT/private"],
    ...["BASE/*/private/", "BASE/**/pay.txt", "**/root/private/**", "{BASE/root,/elsewhere}/private"],
    ...["private/*.{txt}", "private/**.txt", "pa*.txt", "pay*.@(txt)", "read(private/**)"],
  ];
  const spell = (rule, t) =>
    rule
      .replace(
        "/ROOT",
        t.root.replace(/^(?=\/)|^\w:/, (drive) => (drive ? `/${drive}` : "/")),
      )
      .replace("ROOT", t.root)
      .replace("BASE", t.base);

  test.each(RULES)("%j, as a denial and as what a grant takes away", async (rule) => {
    const t = scene();
    for (const name of ["private/pay.txt", "open.txt"]) t.put(name, "");
    const text = spell(rule, t);
    const taken = text.replace(/^|(?<=\n)/g, "!");
    for (const options of [{ deny: [text] }, { agents: { default: { read: ["**", taken] } } }]) {
      const { workspace, warnings } = await opened(t, options);
      const { files } = workspace.agent();
      await expect(files.readText("private/pay.txt"), JSON.stringify(options)).rejects.toMatchObject(DENIED);
      expect([await files.readText("open.txt"), warnings]).toEqual(["", ""]);
    }
  });

  test.each(["~/**/private/", "~\\root\\private", "$HOME/root/private"])("%s starts at home", async (rule) => {
    const { stdout, stderr } = await explain({ deny: [rule] });
    expect([stdout, stderr]).toEqual([expect.stringMatching(/^read: denied.* matches the "deny" rule/), ""]);
  });

  test.each(["{docs,src}", "docs\\**", "Edit(./docs/**)", "docs/(app)/[id]"])("the grant %s gives", async (glob) => {
    const { files } = await scene().agent({ agents: { default: { write: [glob] } } });
    await files.write("docs/(app)/[id]/a", "");
    await expect(files.write("a", "")).rejects.toMatchObject(DENIED);
  });

  test("what a grant takes away by a plain name is only at the root", async () => {
    const { files } = await scene().agent({ agents: { default: { write: ["**", "!build"] } } });
    await files.write("src/build/a", "");
    await expect(files.write("build/a", "")).rejects.toMatchObject(DENIED);
  });

  test("Edit(…) leaves a file readable", async () => {
    const { stdout } = await explain({ deny: ["Edit(private/**)"] });
    expect(stdout).toMatch(/^read: allowed.*\nwrite: denied.*"Edit\(private\/\*\*\)"/);
  });

  test("a rule for a folder in the root does not take one of that name above it", async () => {
    const root = { path: resolve("/data/tmp/app"), given: resolve("/data/tmp/app"), foldsCase: false };
    const rules = new DenyRules(root, readRules(["/data", "/data/**", "tmp/", "**/tmp/**", "app"]));
    expect(rules.objection(join(root.path, "a"), "read", "file")).toBeUndefined();
    expect(rules.objection(join(root.path, "data", "a"), "read", "file")).toBeDefined();
  });

  test("rules in the style of .gitignore decide as another implementation of it does", () => {
    const name = fc.constantFrom("a", "b", "a.c", "d e");
    const part = fc.oneof(name, fc.constantFrom("*", "*.c", "?", "[ab]"));
    const rule = fc
      .tuple(
        fc.constantFrom("", "", "!"),
        fc.constantFrom("", "/", "**/"),
        fc.array(part, { minLength: 1, maxLength: 2 }),
        fc.constantFrom("", "/", "/**"),
      )
      .map(([sign, start, parts, end]) => sign + start + parts.join("/") + end);
    const root = { path: resolve("/one/two/three"), given: resolve("/one/two/three"), foldsCase: false };
    const property = fc.property(
      fc.array(rule, { maxLength: 4 }),
      fc.array(name, { minLength: 1, maxLength: 4 }),
      (rules, names) => {
        const isDenied =
          new DenyRules(root, readRules(rules)).objection(join(root.path, ...names), "read", "file") !== undefined;
        expect(isDenied).toBe(ignore().add(rules).ignores(names.join("/")));
      },
    );
    fc.assert(property, { numRuns: 500 });
  });
});

describe("at the start, a warning names", () => {
  test.each([
    ["Bash(rm:*)", "names a tool"],
    ["^private/.*", "regular expression"],
    [".*\\.db$", "regular expression"],
    ["%APPDATA%\\private", "variable"],
    ["'private'", "quotes"],
    ["Read('private/**')", "quotes"],
    ...["read_file(private/**)", "Read (private/**)", "Read(private:*)", "glob:*.db"].map((rule) => [
      rule,
      "not known",
    ]),
    ...["(?i)private", "private/.+"].map((rule) => [rule, "regular expression"]),
    ...["$(pwd)/private", "{workspace}/private"].map((rule) => [rule, "variable"]),
    ...["*.db, *.sqlite", "a.db,b.db", "a/ b/", "a|b"].map((rule) => [rule, "several rules"]),
    ...["*.{db|sqlite}", "*.[db,sqlite]"].map((rule) => [rule, "choice"]),
    ["private/ # pay", "comment"],
    ["private\u200b", "cannot be seen"],
    ["*.{db,sqlite", "never closed"],
    ["*.{db, sqlite}", "space after a comma"],
    ["{1..9999}", "too many choices"],
    ["!!(a)", "do not know"],
    [".", "names no entry"],
    ["../outside/a", "outside every root"],
    ["OUTSIDE/a", "outside every root"],
    ["BASE/", "denies the whole of the root"],
    ["!private/pay.txt", "lifts nothing"],
  ])("the rule %s", async (rule, problem) => {
    const t = scene();
    const text = rule.replace("OUTSIDE", t.outside).replace("BASE", t.base);
    expect((await opened(t, { deny: ["private/", text] })).warnings).toMatch(
      new RegExp(`^The rule .* in "deny" .*${problem}`),
    );
  });

  test("none of the ordinary rules", async () => {
    const deny = [
      "*",
      "!*/",
      "!*.md",
      ".*",
      ".*.swp",
      "# a, b",
      "/build",
      "docs/*.tmp",
      "~$*",
      "Copy (1)",
      "!.env",
      "[ab].c",
      "c++/",
      "*,v",
      "Track #1.mp3",
      "{{name}}/a",
      "app/(auth)/",
    ];
    const agents = { a: { read: ["**", "!private/**"], write: ["out/**/*.{md,txt}", "."] } };
    expect((await opened(scene(), { deny, agents })).warnings).toBe("");
  });

  test("a rule that starts at the config file, and not at the root", async () => {
    expect((await explain({ deny: ["root/private/"] })).stderr).toContain('that path is "/private"');
  });

  test("a rule that starts with the root's own name", async () => {
    const t = scene();
    t.put("private/pay.txt", "");
    expect((await opened(t, { deny: ["root/private/"] })).warnings).toContain('that path is "/private/"');
  });

  test("a rule in another letter case, unless it holds all the same", async () => {
    const { stdout, stderr } = await explain({ deny: ["Private/"] });
    expect(stderr.includes("letter case counts")).toBe(stdout.startsWith("read: allowed"));
  });

  test("a grant that leads outside, or through a link", async () => {
    const t = scene();
    fs.symlinkSync(t.put("real/a", "").slice(0, -2), t.path("docs"));
    const { warnings } = await opened(t, { agents: { a: { read: ["/real/**"], write: ["docs/**"] } } });
    expect(warnings).toMatch(/"agents.a.read" lies outside.*\n.*"agents.a.write" leads through a link/);
  });

  test.each(["", "// note\n"])("a repeated key, and no list of denials is dropped", async (comment) => {
    const { stdout, stderr } = await explain(
      `${comment}{"deny": ["private/"], "limits": {"quota": 1, "quota": 2}, "deny": ["*.db"]}`,
    );
    expect(stdout).toMatch(/^read: denied/);
    expect(stderr).toMatch(/"limits.quota" twice. Only the last counts.*\n.*"deny" twice. Both lists apply/);
  });
});

test("explain names the rule that allows, for each agent", async () => {
  const agents = { clerk: { read: ["**"], write: ["out"] }, guest: { read: ["**", "!.env"] } };
  const { stdout, status } = await explain({ deny: ["!.env"], agents }, ".env");
  expect(status).toBe(0);
  expect(stdout.split("\n")).toEqual([
    "clerk",
    expect.stringMatching(
      /read: allowed.* lifted by the "deny" rule "!.env", and is given by "\*\*" in agents.clerk.read/,
    ),
    expect.stringMatching(/write: denied.* may write only out/),
    "guest",
    expect.stringMatching(/read: denied.* by "!.env" in agents.guest.read/),
    expect.stringMatching(/write: denied.* may write nothing/),
    "",
  ]);
});

describe("the defaults", () => {
  test("deny credential stores, and every file from which a client takes commands", async () => {
    const t = scene();
    const { files } = await t.agent();
    const stores =
      ".git-credentials .pgpass .npmrc .pypirc .kube/config .docker/config.json .codex/auth.json .claude.json";
    for (const name of stores.split(" "))
      await expect(files.readText(t.put(name, "dummy")), name).rejects.toThrow("secrets");
    const settings = CLIENTS.flatMap((client) => client.settings.flatMap(({ project = [] }) => project));
    for (const name of [
      ...settings,
      ".claude/hooks/a.sh",
      ".config/opencode/plugins/a.js",
      ".config/Code/User/mcp.json",
      ".gitconfig",
    ]) {
      await expect(files.write(name, ""), name).rejects.toThrow("read-only");
    }
    for (const name of [".claude/commands/a.md", ".cursor/rules/a.mdc", "src/hooks/a.ts", "kube/config"])
      await files.write(name, "");
  });

  test.each([
    ["ca.pem", `# Issuer: a\n${CERTIFICATE}\nSome Root\n=========\n${CERTIFICATE}`],
    ["dump.pem", `Certificate:\n    Data:\n        Version: 3\n\n    Signature Value:\n${CERTIFICATE}`],
    ["public.key", CERTIFICATE.replaceAll("CERTIFICATE", "PUBLIC KEY")],
    [".npmrc", "save-exact=true\n@own:registry=https://registry.example/\n"],
  ])("let a harmless %s be read and go with its folder, but not be changed", async (name, content) => {
    const t = scene();
    t.put(`app/${name}`, content);
    const agent = await t.agent();
    const { files } = agent;
    expect([await files.readText(`app/${name}`), await files.list("app")]).toEqual([content, [name]]);
    await expect(files.write(`app/${name}`, "")).rejects.toMatchObject(DENIED);
    await files.copy("app", "copy");
    await files.move("app", "moved");
    await files.delete("moved", { recursive: true });
    for (let undos = 0; undos < 2; undos++) await agent.call("Undo");
    expect([t.text(`app/${name}`), t.text(`copy/${name}`)]).toEqual([content, content]);
  });

  test.each([
    ["cacert.pem", CERTIFICATE + CERTIFICATE.replaceAll("CERTIFICATE", "EC PRIVATE KEY")],
    ["cacert.pem", `${CERTIFICATE}password: hunter2\n`],
    ["dump.pem", `Certificate:\n    Data:\nsecret\n${CERTIFICATE}`],
    ["id_ed25519_work", "dummy"],
    [".npmrc", "//registry.example/:_authToken=abc\n"],
    [".npmrc", "registry=https://kim:abc@registry.example/\n"],
  ])("keep a %s that holds more", async (name, content) => {
    const t = scene();
    const { files } = await t.agent();
    await expect(files.readText(t.put(`app/${name}`, content))).rejects.toMatchObject(DENIED);
    await expect(files.move("app", "moved")).rejects.toMatchObject(DENIED);
    expect(await files.list("app")).toEqual([]);
  });
});
