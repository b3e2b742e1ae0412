import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { scene } from "../../../test/support/scene.js";
import { addon } from "./addon.js";
import { readExtended } from "./attributes.js";

/** `user::rw- user:4242:rw- group::--- mask::rw- other::---`. Its mode is 660, which without it lets the group in. */
const LIST = Buffer.from(
  "0200000001000600ffffffff020006009210000004000000ffffffff10000600ffffffff20000000ffffffff",
  "hex",
);
const [ACCESS, DEFAULT] = ["system.posix_acl_access", "system.posix_acl_default"];

function opened(path, work) {
  const descriptor = fs.openSync(path, "r");
  try {
    return work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
const set = (path, name, value) =>
  opened(path, (descriptor) => addon().setAttrSync(descriptor, name, value.buffer, value.byteOffset, value.length));
const rightsOf = (path) => ({ mode: fs.statSync(path).mode, ...opened(path, readExtended) });

describe.runIf(process.platform === "linux")("on Linux", () => {
  test.each([{}, { encryption: { key: Buffer.alloc(32).toString("base64") } }])(
    "a file that is replaced keeps its list and its extended attributes, also through an undo: %j",
    async (options) => {
      const t = scene();
      const agent = await t.agent(options);
      await agent.files.write("pay.txt", "old");
      const path = t.path("pay.txt");
      set(path, ACCESS, LIST);
      set(path, "user.origin", Buffer.from("scanner"));
      set(path, "user.empty", Buffer.alloc(0));
      const before = rightsOf(path);
      expect(before).toMatchObject({ [ACCESS]: LIST.toString("base64"), "user.empty": "" });
      await agent.files.write("pay.txt", "new");
      expect(rightsOf(path)).toEqual(before);
      await agent.call("Undo");
      expect(rightsOf(path)).toEqual(before);
    },
  );

  test("a copy, a rotated log and what an undo brings back have the lists of the originals", async () => {
    const t = scene();
    set(t.put("d/log", "0123456789"), ACCESS, LIST);
    for (const name of [ACCESS, DEFAULT]) set(t.path("d"), name, LIST);
    fs.chmodSync(t.path("d"), 0o770);
    const all = (folder) => [folder, `${folder}/log`].map((name) => rightsOf(t.path(name)));
    const before = all("d");
    const agent = await t.agent({ limits: { rotateAt: 10 } });
    await agent.files.copy("d", "copy");
    expect(all("copy")).toEqual(before);
    await agent.files.delete("d", { recursive: true });
    await agent.call("Undo");
    expect(all("d")).toEqual(before);
    await agent.files.move("d/log", "log");
    await agent.files.append("log", "more");
    expect([t.text("log"), rightsOf(t.path("log"))]).toEqual(["more", before[1]]);
  });

  test("only a new file gets the list that its folder gives", async () => {
    const t = scene();
    fs.chmodSync(t.put("old", "old"), 0o640);
    set(t.root, DEFAULT, LIST);
    const { files } = await t.agent();
    for (const name of ["old", "new"]) await files.write(name, "written");
    expect(rightsOf(t.path("old"))).toEqual({ mode: 0o100640 });
    expect(rightsOf(t.path("new"))).toHaveProperty([ACCESS]);
  });
});
