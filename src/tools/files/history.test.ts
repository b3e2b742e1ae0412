import { expect, test } from "vitest";
import { ask, collect, scene } from "../../../test/support/scene.js";

test("the log finds a page of a diff by each file whose lines it shows, and by no other", async () => {
  const t = scene();
  const names = ["a", "b", "c", "d", "e", "f"];
  for (const name of names) t.put(`old/${name}`, `text of ${name}\n`.repeat(25));
  const workspace = await t.open({ limits: { replyChars: 1000 } });
  await workspace.agent().call("Delete", { path: t.path("old"), recursive: true });
  const [{ id: changeId }] = await workspace.agent().call("History");
  for (const offset of [0, 1, 20, 29, 30, 31, 32, 60, 150, 999]) {
    const agent = `reader${offset}`;
    const { text } = await ask(workspace.agent(agent), "History", { changeId, offset });
    for (const name of names) {
      const entries = await collect(workspace.activity({ agent, path: t.path(`old/${name}`) }));
      expect(entries.length, `${name} from ${offset}`).toBe(text.includes(`-text of ${name}`) ? 1 : 0);
    }
  }
});
