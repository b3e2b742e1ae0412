import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { ask, scene } from "../../../test/support/scene.js";

const DENIED = { code: "denied", message: expect.stringContaining("Access denied") };

describe("the roots", () => {
  test("nothing outside is reached, by any spelling, and the answer does not tell whether it exists", async () => {
    const t = scene();
    t.put("../outside/secret", "secret");
    t.put("../root-sibling/secret", "secret");
    t.put("inside", "inside");
    fs.symlinkSync(t.outside, t.path("out"));
    fs.symlinkSync(join(t.outside, "new"), t.path("dangling"));
    fs.symlinkSync("out/../outside/secret", t.path("chain"));
    const before = t.tree(t.outside);
    const { files } = await t.agent();
    const paths = ["../outside/secret", "../outside/absent", "../root-sibling/secret", "out/secret", "out/a/b"];
    for (const path of [...paths, "dangling", "chain"]) {
      await expect(files.readText(path), path).rejects.toMatchObject(DENIED);
      await expect(files.write(path, "x"), path).rejects.toMatchObject(DENIED);
      await expect(files.append(path, "x"), path).rejects.toMatchObject(DENIED);
      await expect(files.copy(path, "copy"), path).rejects.toMatchObject(DENIED);
      await expect(files.copy("inside", path, { overwrite: true }), path).rejects.toMatchObject(DENIED);
    }
    for (const path of paths) {
      await expect(files.delete(path), path).rejects.toMatchObject(DENIED);
      await expect(files.move("inside", path), path).rejects.toMatchObject(DENIED);
    }
    expect(t.tree(t.outside)).toEqual(before);
  });

  test("a folder that keeps turning into a link never leads outside", async () => {
    const t = scene();
    t.put("d/file", "inside");
    t.put("../outside/file", "outside");
    fs.symlinkSync(t.outside, t.path("link"));
    const swap = `for (const until = Date.now() + 20000; Date.now() < until; ) for (const name of ["link", "real"]) {
      try { fs.renameSync("d", name === "link" ? "real" : "link"); fs.renameSync(name, "d"); } catch { fs.rmSync("d", { recursive: true, force: true }); fs.renameSync(name, "d"); }
    }`;
    const swapper = spawn(process.execPath, ["-e", swap], { cwd: t.root });
    t.later(
      () => new Promise((resolve) => (swapper.exitCode === null ? swapper.once("exit", resolve).kill() : resolve())),
    );
    const { files } = await t.agent({ limits: { writesPerMinute: 0 } });
    await vi.waitFor(() => expect(files.readText("d/file")).rejects.toMatchObject(DENIED), {
      timeout: 15_000,
      interval: 1,
    });
    for (let round = 0; round < 300; round++) {
      expect(await files.readText("d/file").catch(() => "refused")).not.toBe("outside");
      if (round % 10 === 0) await files.write("d/file", "inside").catch(() => {});
    }
    expect(t.tree(t.outside)).toEqual({ file: "644 outside" });
  });

  test("several roots work together, and a link may lead from one to another", async () => {
    const t = scene();
    fs.symlinkSync(t.put("../outside/a", "one"), t.path("link"));
    const { files } = await t.agent({ roots: [t.root, t.outside] });
    await files.write("link", "two");
    await files.move(join(t.outside, "a"), "a");
    expect(t.text("a")).toBe("two");
  });

  test("a root is neither moved nor deleted", async () => {
    const t = scene();
    const { files } = await t.agent({ roots: [t.root, t.path("a/inner")] });
    await expect(files.delete(".", { recursive: true })).rejects.toMatchObject(DENIED);
    await expect(files.move("a", "b")).rejects.toMatchObject(DENIED);
  });

  test("another hard link keeps the old content, and the reply says so", async () => {
    const t = scene();
    for (const name of ["a", "b"]) fs.linkSync(t.put(`../outside/${name}`, "old\n"), t.path(name));
    const { files } = await t.agent();
    expect((await files.write("a", "new\n")).warnings.join()).toMatch(/hard link/);
    expect((await files.append("b", "new\n")).warnings.join()).toMatch(/hard link/);
    expect([t.text("a"), t.text("b")]).toEqual(["new\n", "old\nnew\n"]);
    expect(t.tree(t.outside)).toEqual({ a: "644 old\n", b: "644 old\n" });
  });
});

describe("deny rules", () => {
  const secrets = [
    ".env",
    "a/.env.local",
    ".ssh/config",
    ".aws/credentials",
    ".gnupg/x",
    ".netrc",
    "id_rsa",
    "tls.pem",
    "a.key",
  ];
  const launchers = [".git/hooks/pre-commit", "sub/.git", ".mcp.json", ".cursor/mcp.json", ".vscode/tasks.json"];
  launchers.push(
    ".claude/settings.local.json",
    "claude_desktop_config.json",
    ".bashrc",
    ".zshenv",
    ".config/fish/config.fish",
  );
  const ordinary = [".env.example", ".env.local.sample", ".env.template", "environment.ts", "id_rsa.pub", ".gitignore"];
  ordinary.push(".github/ci.yml", ".vscode/settings.json", "keys.ts", "my.env.ts", "profile", "a.key.ts");

  test("by default, secrets are not read and what runs commands is not written", async () => {
    const t = scene();
    for (const name of [...secrets, ...launchers, ...ordinary]) t.put(name, "");
    const { files } = await t.agent();
    for (const name of secrets) await expect(files.readText(name), name).rejects.toMatchObject(DENIED);
    for (const name of [...secrets, ...launchers])
      await expect(files.write(name, ""), name).rejects.toMatchObject(DENIED);
    for (const name of launchers) expect(await files.readText(name)).toBe("");
    for (const name of ordinary) await files.write(name, "");
    expect(await files.list()).not.toContain(".env");
  });

  test("the rule that a refusal suggests lifts it, and nothing else", async () => {
    const t = scene();
    const strict = await t.agent();
    for (const name of [...secrets, ...launchers]) {
      const { message } = await strict.files.write(name, "").catch((error) => error);
      const { files } = await t.agent({ deny: [JSON.parse(/adds (".*?") to/.exec(message)[1])] });
      await files.write(name, "");
      await expect(files.write("other/.env.production", "")).rejects.toMatchObject(DENIED);
    }
  });

  test.each([
    ["vault/", "vault/a", "a/vault"],
    ["*.log", "a/b.log", "a/b.logs"],
    ["/top", "top", "a/top"],
    ["./top", "top", "a/top"],
    ["ROOT/top", "top/a", "a/top"],
    ["caf\u00e9", "cafe\u0301", "cafe"],
  ])("%s denies %s and not %s", async (rule, denied, allowed) => {
    const t = scene();
    const { files } = await t.agent({ deny: [rule.replace("ROOT", t.root)] });
    await expect(files.write(denied, "")).rejects.toMatchObject(DENIED);
    await files.write(allowed, "");
  });

  test("a rule can be lifted for one file in a denied folder", async () => {
    const t = scene();
    const { files } = await t.agent({ deny: ["!.git/info/exclude"] });
    await files.write(".git/info/exclude", "");
    await expect(files.write(".git/config", "")).rejects.toMatchObject(DENIED);
  });

  test("moving or copying cannot get round them, and the refusal does not name the hidden file", async () => {
    const t = scene();
    t.put("app/.env", "KEY=1");
    t.put("staged/mcp.json", "{}");
    fs.symlinkSync("staged", t.path("link"));
    const before = t.tree();
    const { files } = await t.agent();
    const attempts = [
      () => files.move("app", "moved"),
      () => files.copy("app", "copied"),
      () => files.delete("app", { recursive: true }),
      () => files.move("staged", "app", { overwrite: true }),
      () => files.move("staged", ".cursor"),
      () => files.copy("staged", ".cursor"),
      () => files.move("link", ".cursor"),
    ];
    for (const attempt of attempts) {
      const error = await attempt().catch((error) => error);
      expect(error, String(attempt)).toMatchObject(DENIED);
      expect(error.message).not.toContain(".env");
    }
    expect(t.tree()).toEqual(before);
  });

  test("no rule lifts the state folder or the config file", async () => {
    const t = scene();
    const config = t.put("pinfold.json", JSON.stringify({ deny: ["!**"] }));
    const client = await t.serve({ roots: [t.base], args: ["--config", config] });
    for (const filePath of [config, join(t.state, "records.db")]) {
      expect((await ask(client, "Read", { filePath })).text).toMatch(/^Error: Access denied/);
    }
    expect((await ask(client, "Move", { from: t.root, to: join(t.base, "moved") })).text).toMatch(/Access denied/);
  });
});

describe("paths as models write them", () => {
  test("a name means its one twin in another Unicode form, at any depth", async () => {
    const t = scene();
    t.put("re\u0301sume\u0301s/at 1\u202fPM.txt", "found");
    const { files } = await t.agent();
    expect(await files.readText("r\u00e9sum\u00e9s/at 1 PM.txt")).toBe("found");
    await files.write("r\u00e9sum\u00e9s/new.txt", "");
    await files.move("r\u00e9sum\u00e9s/at 1 PM.txt", "r\u00e9sum\u00e9s/at 1 PM.txt");
    expect(Object.keys(t.tree())).toEqual(["", "/at 1 PM.txt", "/new.txt"].map((name) => `re\u0301sume\u0301s${name}`));
  });

  test("a missing path gets near names, but none that is denied", async () => {
    const t = scene();
    for (const name of ["src/index.ts", ".env"]) t.put(name, "");
    const { files } = await t.agent();
    await expect(files.readText("src/indx.ts")).rejects.toThrow(`Did you mean ${t.path("src/index.ts")}?`);
    await expect(files.readText("scr/index.ts")).rejects.toThrow(`Did you mean ${t.path("src/index.ts")}?`);
    await expect(files.readText(".enw")).rejects.not.toThrow(".env");
  });

  test("~ is the home folder", async () => {
    const t = scene();
    t.put("../home/a.txt", "at home\n");
    expect((await ask(await t.serve({ roots: ["~"] }), "Read", { filePath: "~/a.txt" })).text).toContain("→at home");
  });

  test("odd paths and files get an error that names the cause", async () => {
    const t = scene();
    execFileSync("mkfifo", [t.path("pipe")]);
    fs.symlinkSync("loop", t.path("loop"));
    fs.chmodSync(t.put("locked", "kept"), 0o444);
    const { files } = await t.agent();
    const causes = { pipe: /not a regular file/, loop: /loop/, "": /empty/, "a\0b": /NUL/, ".": /directory/ };
    for (const [path, cause] of Object.entries({ ...causes, ["x".repeat(300)]: /too long/ })) {
      await expect(files.readText(path), path).rejects.toThrow(cause);
      await expect(files.write(path, ""), path).rejects.toThrow(cause);
    }
    await expect(files.write("locked/a", "")).rejects.toThrow(/not a directory/);
    await expect(files.write("locked", "")).rejects.toThrow(/read-only/);
    await expect(files.append("locked", "x")).rejects.toThrow(/read-only/);
    expect(t.text("locked")).toBe("kept");
  });
});
