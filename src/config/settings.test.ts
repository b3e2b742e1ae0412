import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { scene } from "../../test/support/scene.js";
import { readSettings } from "./settings.js";

const read = (text) => readSettings(scene().put("pinfold.json", text));

test("comments, placeholders and quantities are read, and paths start at the file", async () => {
  const t = scene();
  vi.stubEnv("FOLDER", "data");
  const text = '\ufeff{ // the team\n"roots": ["${FOLDER}"], "state": "../state", "limits": { "quota": "1.5KB" }, }';
  const file = t.put("pinfold.json", Buffer.from(text, "utf16le"));
  expect(await readSettings(file)).toMatchObject({
    roots: [join(t.root, "data")],
    state: t.state,
    guarded: [file],
    limits: { quota: 1536, replyChars: 100_000 },
    history: { maxAge: 30 * 86_400_000 },
  });
});

test.each([
  ['{ "root": [] }', 'Unknown key "root". Did you mean "roots"?'],
  ['{ "limits": { "qouta": 1 } }', 'Unknown key "limits.qouta". Did you mean "quota"?'],
  ['{ "agents": { "a": { "wrte": [] } } }', 'Unknown key "agents.a.wrte". Did you mean "write"?'],
  ['{ "limits": { "quota": "lots" } }', '"limits.quota" is wrong: expected a size such as "10MB"'],
  ['{ "validate": "yes" }', '"warn"|"reject"|"off"'],
  ['{ "roots": "data" }', '"roots" is wrong: expected array'],
  ['{ "model": { "provider": "openai" } }', '"model.name" is missing'],
  ['{\n"roots": []\n"tools": [] }', "comma expected on line 3"],
  ['{ "store": "${PINFOLD_ABSENT}" }', "variable PINFOLD_ABSENT"],
  ["[]", "expected object"],
])("%s is refused with its cause", async (text, cause) => {
  await expect(read(text)).rejects.toThrow(cause);
});
