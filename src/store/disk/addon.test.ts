// Alpine, as far as it can be tried without its Node: the addon is loaded by musl's own loader, in a small C program.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";
import { lockKeys } from "../lock-keys.js";
import { takeLocks } from "./state/locks.js";

const ADDON = resolve(`node_modules/fs-native-extensions/prebuilds/linux-${process.arch}/fs-native-extensions.node`);

const HOLDER = `
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
int main(int count, char **args) {
  void *addon = dlopen(args[1], RTLD_NOW);
  int (*try_lock)(int, long, long, int) = addon ? dlsym(addon, "fs_ext__try_lock") : NULL;
  int exclusive = 2;
  if (try_lock) printf("%d", try_lock(open(args[2], O_RDWR | O_CREAT, 0600), atol(args[3]), 1, exclusive));
  else printf("%s", dlerror());
  fflush(stdout);
  pause();
}`;

const hasMusl = spawnSync("musl-gcc", ["--version"]).status === 0;
if (!hasMusl) console.warn("musl-gcc is not installed. The test that needs it is skipped.");

test.runIf(hasMusl)("under musl the addon loads, and its lock excludes this process until its own ends", async () => {
  const t = scene();
  // What Node would provide. Everything else must come from musl.
  const fromNode = new Set(fs.readFileSync(ADDON, "latin1").match(/(?<=\0)(?:napi|uv)_\w+(?=\0)/g));
  const stubs = [...fromNode].map((name) => `int ${name}() { return -1; }`).join("\n");
  execFileSync("musl-gcc", ["-rdynamic", "-o", t.path("holder"), t.put("holder.c", `${HOLDER}\n${stubs}`)]);

  const [{ key }] = lockKeys(["quota"]);
  const holder = spawn(t.path("holder"), [ADDON, t.path("all"), String(2 * key + 1)]);
  t.later(() => holder.kill("SIGKILL"));
  expect(String(await once(holder.stdout, "data"))).toBe("0");
  await expect(takeLocks(t.root, ["quota"], { timeoutMs: 30 })).rejects.toMatchObject({ code: "timeout" });
  holder.kill("SIGKILL");
  (await takeLocks(t.root, ["quota"], { timeoutMs: 30_000 }))();
});

test("a system for which there is no addon is refused at the start, by name", async () => {
  const t = scene();
  const preload = t.put("../outside/arch.cjs", 'Object.defineProperty(process, "arch", { value: "riscv64" });');
  const { status, stderr } = await t.cli(["serve", t.root], {
    env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` },
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining(`this system (${process.platform}-riscv64)`)]);
});

test.each(["linux-x64", "linux-arm64", "darwin-x64", "darwin-arm64", "win32-x64", "win32-arm64"])(
  "%s has the binaries that the start needs",
  (system) => {
    expect(fs.readdirSync(`node_modules/fs-native-extensions/prebuilds/${system}`)).toContain(
      "fs-native-extensions.node",
    );
    const sqlite = fs.readdirSync(`node_modules/@photostructure/sqlite/prebuilds/${system}`).join();
    expect(sqlite).toMatch(system.startsWith("linux") ? /glibc.*musl/ : /\.node/);
  },
);
