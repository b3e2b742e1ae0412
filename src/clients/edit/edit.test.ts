import fc from "fast-check";
import { parse } from "jsonc-parser";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { CLIENTS } from "../index.js";
import { addToJson, removeFromJson } from "./json.js";
import { addToToml, removeFromToml } from "./toml.js";

const launchAt = (script) => ({ serve: ["/bin/node", script, "serve"], hook: ["/bin/node", script, "hook", "gemini"] });
const entriesOf = (name, file, script = "/it's here/cli.js") =>
  CLIENTS.find((client) => client.name === name).settings[file].content(launchAt(script));

describe("JSON", () => {
  const entries = entriesOf("gemini", 0);

  test("whatever the layout and the comments, adding is done once, and removing gives the text back", () => {
    const gap = fc.constantFrom("", " ", "\n  ", "\r\n\t", " /* a, } */ ", " // b, ]\n");
    const tokens = fc.constantFrom(
      '{ "a" : 1 }',
      '{ "a" : 1 , }',
      '{ "mcpServers" : { "other" : { } } , "z" : [ ] }',
      '{ "hooks" : { "BeforeTool" : [ { "hooks" : [ { "command" : "lint" } ] } , ] } }',
    );
    fc.assert(
      fc.property(tokens, fc.infiniteStream(gap), (tokens, gaps) => {
        const text = tokens.replace(/^| |$/g, () => gaps.next().value);
        const added = addToJson(text, entries);
        expect(parse(added)).toMatchObject({
          mcpServers: { pinfold: { command: "/bin/node" } },
          hooks: { AfterTool: [{}] },
        });
        expect(addToJson(added, entries)).toBe(added);
        expect(removeFromJson(added, entries).replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
        expect(parse(removeFromJson(added, entries))).toEqual(parse(text));
      }),
    );
  });

  test("an ordinary file keeps its style, and comes back byte for byte", () => {
    const text = '{\r\n\t"theme": "dark" // mine\r\n}\r\n';
    const added = addToJson(text, entries);
    expect(added).toContain('"dark", // mine\r\n\t"mcpServers": {\r\n\t\t"pinfold"');
    expect(removeFromJson(added, entries)).toBe(text);
  });

  test("an earlier installation's entries are replaced, and what the person added to them stays", () => {
    const old = parse(addToJson("", entriesOf("gemini", 0, "/old/cli.js")));
    old.mcpServers.pinfold.env = { A: "1" };
    old.hooks.AfterTool[0].hooks.push({ command: "lint" });
    const added = addToJson(JSON.stringify(old, null, 2), entries);
    expect(added).not.toContain("/old/");
    expect(parse(added).mcpServers.pinfold.env).toEqual({ A: "1" });
    expect(parse(removeFromJson(added, entries)).hooks).toMatchObject({
      AfterTool: [{ hooks: [{ command: "lint" }] }],
    });
  });

  test("a file that held nothing else is left empty", () => {
    const entries = entriesOf("cursor", 1);
    expect(parse(addToJson("// soon", entries)).version).toBe(1);
    expect(removeFromJson(addToJson("", entries), entries)).toBe("");
  });

  test.each([
    ['{\n"a": }', /not valid JSON, at line 2/],
    ["nonsense", /not valid JSON/],
    ["[]", /It is not a JSON object/],
    ['{"hooks": {"AfterTool": {}}}', /"hooks.AfterTool" is not a JSON array/],
  ])("%j is refused", (text, message) => expect(() => addToJson(text, entries)).toThrow(message));
});

describe("TOML", () => {
  const entries = entriesOf("codex", 0, "C:\\it's here\\cli.js");

  test.each(["", '# mine\nmodel = "m"\n', '[mcp_servers.pinfolder]\r\ncommand = "x" # why\r\n'])(
    "%j comes back",
    (text) => {
      const added = addToToml(text, entries);
      expect(parseToml(added).mcp_servers.pinfold.args).toEqual(["C:\\it's here\\cli.js", "serve"]);
      expect(addToToml(added, entries)).toBe(added);
      expect(removeFromToml(added, entries)).toBe(text);
    },
  );

  test("an earlier table is replaced, and its other keys and the comments stay", () => {
    const text =
      '[mcp_servers."pinfold"]\ncommand = "old"\nargs = [\n "a",\n]\n[mcp_servers.pinfold.env]\nA = "1"\n\n# next\n[tui]\nb = 1\n';
    const added = addToToml(text, entries);
    expect(parseToml(added)).toMatchObject({ mcp_servers: { pinfold: { command: "/bin/node", env: { A: "1" } } } });
    expect(removeFromToml(added, entries)).toBe("# next\n[tui]\nb = 1\n");
  });

  test.each([
    ["a = = 1", /not valid TOML, at line 1/],
    ['mcp_servers = { other = { command = "x" } }', /not written as tables/],
  ])("%j is refused", (text, message) => expect(() => addToToml(text, entries)).toThrow(message));
});
