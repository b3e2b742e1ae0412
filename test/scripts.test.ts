// Script tools in the built command.
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { ask, scene } from "./support/scene.js";
import { script, scriptFile } from "./support/scripts.js";

const EXAMPLE = resolve("examples/scripts/pinfold.json");

test("the example summarises recent logs, and passes its check", async () => {
  const t = scene();
  const { stdout } = await t.cli(["call", "summariseRecentLogs", '{"dir": ".", "lines": 4}', "--config", EXAMPLE]);
  expect(JSON.parse(stdout)).toEqual({
    files: [
      { path: "api.log", lines: 4, errors: 2, warnings: 1 },
      { path: "worker.log", lines: 3, errors: 1, warnings: 0 },
    ],
    commonestErrors: [
      { message: "database timed out after N ms", count: 2 },
      { message: "job N has no input file", count: 1 },
    ],
  });
  expect(await t.cli(["tools", "--check", "--config", EXAMPLE])).toMatchObject({ status: 0, stderr: "" });
});

test("tools --check runs every script on its test values, and fails if one does", async () => {
  const t = scene();
  const params = [{ name: "n", type: "INTEGER", required: true, testValue: "20" }];
  const tools = [
    script("broken", "\nreturn (;"),
    script("adds", "console.log('adding'); return n + 1;", { params }),
    script("untested", "return n;", { params: [{ name: "n", required: true }] }),
    script("waiting", "return key;", { draft: true, staticVariables: [{ key: "${SAMPLE_KEY}" }] }),
  ];
  const { status, stdout, stderr } = await t.cli([
    "tools",
    "--check",
    "--config",
    t.config({ scripts: [scriptFile(t, tools)] }),
  ]);
  expect(stdout).toMatch(/^failed +broken +Error: SyntaxError.*\n +At line 2 .*\nok +adds +21\n/);
  expect(stdout).toMatch(/failed +untested .*"n" is missing.*\nskipped +waiting +Set SAMPLE_KEY/);
  expect([status, stderr]).toEqual([1, "[adds] adding\n"]);
});

test("tools --check names a script that needs Java, even one that it cannot run", async () => {
  const t = scene();
  const code = "return Java.type('java.time.Instant').now();";
  const tools = [script("java", code), script("waiting", code, { draft: true, staticVariables: [{ key: "${KEY}" }] })];
  const { stdout } = await t.cli(["tools", "--check", "--config", t.config({ scripts: [scriptFile(t, tools)] })]);
  expect(stdout).toMatch(/^failed +java .*uses Java\.type.*\nskipped +waiting .*uses Java\.type/s);
});

test("a server's stdout carries only the protocol, and it outlives a script that loops", async () => {
  const t = scene();
  const tools = [script("talks", "console.log('{ not JSON'); return 'said';"), script("spins", "for (;;);")];
  const client = await t.serve({ config: { scripts: [scriptFile(t, tools)], limits: { scriptTimeout: "1s" } } });
  const errors = [];
  client.onerror = (error) => errors.push(error);
  expect(await ask(client, "spins")).toMatchObject({ isError: true, text: expect.stringContaining("time limit") });
  expect([(await ask(client, "talks")).text, errors]).toEqual(["said", []]);
});
