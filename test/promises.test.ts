// What programs are written against. Once released, a line of these snapshots may be added, but not changed or removed.
import fs from "node:fs";
import { expect, test } from "vitest";
import { keysOf, listTools, references } from "../scripts/references.mjs";
import { createProgram } from "../src/cli/program.js";

const manifest = JSON.parse(fs.readFileSync("package.json", "utf8"));
const expectPinned = (name, lines) => expect(`${lines.join("\n")}\n`).toMatchFileSnapshot(`promises/${name}.txt`);
const withoutProse = (key, value) => (key === "description" && typeof value === "string" ? undefined : value);

test("the exports", async () => {
  const lines = [];
  for (const [entry, { types }] of Object.entries(manifest.exports).filter(([, target]) => target.types)) {
    const name = entry.replace(".", "pinfold");
    const declarations = fs.readFileSync(types, "utf8");
    const typeNames = [
      ...declarations.matchAll(/^export type \{(.*)\}|^export (?:interface|type) (\w+)|^export \{.*type (\w+)/gm),
    ];
    lines.push(...Object.keys(await import(name)).map((value) => `${name}: ${value}`));
    lines.push(
      ...typeNames.flatMap((match) => match.slice(1).join("").match(/\w+/g)).map((type) => `${name}: type ${type}`),
    );
  }
  await expectPinned("exports", lines.sort());
});

test("the members of the library's objects", async () => {
  const lines = [
    "api/history",
    "api/workspace",
    "api/agent",
    "workspace/files/stat",
    "api/files",
    "api/define-tool",
  ].flatMap((module) => {
    const interfaces = fs
      .readFileSync(`dist/types/${module}.d.ts`, "utf8")
      .matchAll(/^export interface (\w+).*?^\}/gms);
    return [...interfaces].flatMap(([body, name]) =>
      [...body.matchAll(/^ {4}(?:readonly )?(\w+\??)/gm)].map(([, member]) => `${name}.${member}`),
    );
  });
  // Only the ways in take those options.
  await expectPinned(
    "members",
    lines.filter((line) => !line.startsWith("ConversationOptions.")),
  );
});

test("the tools' schemas", async () => {
  const lines = Object.entries(listTools()).flatMap(([preset, tools]) =>
    tools.flatMap(({ name, inputSchema: { properties = {}, required = [] }, annotations }) => [
      `${preset} ${name} ${JSON.stringify(annotations)}`,
      ...Object.entries(properties).map(
        ([argument, schema]) =>
          `  ${argument}${required.includes(argument) ? "" : "?"} ${JSON.stringify(schema, withoutProse)}`,
      ),
    ]),
  );
  await expectPinned("tools", lines);
});

test("the commands and their flags", async () => {
  const linesOf = (command, prefix) => [
    `${prefix}${command.name()} ${command.usage()}`,
    ...command.options.map((option) => `  ${option.flags} ${option.argChoices?.join("|") ?? ""}`.trimEnd()),
    ...command.commands.flatMap((child) => linesOf(child, `${prefix}${command.name()} `)),
  ];
  await expectPinned("flags", linesOf(await createProgram(), ""));
});

test("the configuration's keys", async () => {
  const keys = [...keysOf(JSON.parse(fs.readFileSync("dist/config.schema.json", "utf8")))];
  await expectPinned(
    "keys",
    keys.map(([key, schema]) => `${key} ${JSON.stringify(schema.default) ?? ""}`.trimEnd()),
  );
});

test("the manual's references are current, or else run `npm run docs`", () => {
  for (const [page, text] of references()) expect(fs.readFileSync(page, "utf8"), page).toBe(text);
});

test("server.json describes this package", () => {
  const { mcpName: name, version, description } = manifest;
  const packages = [{ identifier: manifest.name, version }];
  expect(JSON.parse(fs.readFileSync("server.json", "utf8"))).toMatchObject({ name, version, description, packages });
});
