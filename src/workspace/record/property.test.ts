// A tree is changed at random, by other programs and through Pinfold in turn, and undo gives each earlier tree back.
import fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { test as anywhere, expect } from "vitest";
import { collect, numbered, scene, treeOf } from "../../../test/support/scene.js";

// Modes, links and such names are POSIX's.
const test = anywhere.skipIf(process.platform === "win32");

const name = fc.constantFrom("a", "A", "b", ".env", "sp ace", "new\nline", "é", "e\u0301", "-*?[\\", "😀");
const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
/** A number stands for a content of several chunks. */
const content = fc.oneof(fc.constantFrom("", "one\n", "two\n", "one\r\ntwo", "\0\xff\xfe"), fc.string(), fc.nat(3));
const bytesOf = (content) =>
  Buffer.from(typeof content === "string" ? content : numbered(5000, (n) => (n * 7919 + content) ** 2), "latin1");
const deedOf = (...kinds) =>
  fc.record({ kind: fc.constantFrom(...kinds), path, pick: fc.nat(), content, mode: fc.nat(0o77) });
const byOthers = deedOf("write", "write", "folder", "link", "remove", "rename", "mode", "swap", "disguise", "append");
const byPinfold = deedOf("Write", "Append", "Move", "Copy", "Delete");

/** Makes a path free and its folders folders, whatever was there. */
function clear(root, relative) {
  return relative.split("/").reduce((folder, name, index, names) => {
    const [path, isLast] = [join(folder, name), index === names.length - 1];
    if (!isLast && fs.lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
    fs.rmSync(path, { recursive: true, force: true });
    if (!isLast) fs.mkdirSync(path);
    return path;
  }, root);
}

async function act(root, { kind, path, pick, mode, ...deed }, files = undefined) {
  const content = bytesOf(deed.content);
  const entries = Object.keys(treeOf(root));
  const picked = entries[pick % entries.length];
  const some = picked && join(root, picked);
  const stats = some && fs.lstatSync(some);
  const deeds = {
    write: () => fs.writeFileSync(clear(root, path), content),
    folder: () => fs.mkdirSync(clear(root, path)),
    link: () => fs.symlinkSync(picked ?? "nowhere", clear(root, path)),
    remove: () => some && fs.rmSync(some, { recursive: true }),
    rename: () =>
      some &&
      !`${path}/`.startsWith(`${picked}/`) &&
      !picked.startsWith(`${path}/`) &&
      fs.renameSync(some, clear(root, path)),
    mode: () =>
      some && !stats.isSymbolicLink() && fs.chmodSync(some, (stats.isFile() && mode % 2 ? 0o600 : 0o700) | mode),
    swap: () =>
      some && (stats.isFile() ? fs.mkdirSync : (path) => fs.writeFileSync(path, content))(clear(root, picked)),
    append: () => stats?.isFile() && fs.appendFileSync(some, content),
    disguise() {
      if (!stats?.isFile()) return;
      fs.writeFileSync(
        some,
        fs.readFileSync(some).map((byte) => byte ^ 1),
      );
      fs.utimesSync(some, stats.atimeMs / 1000, stats.mtimeMs / 1000);
    },
    Write: () => files.write(stats?.isFile() && mode % 2 ? picked : path, content),
    Append: () => files.append(stats?.isFile() ? picked : path, "more\n"),
    Move: () => files.move(picked, path),
    Copy: () => files.copy(picked, path),
    Delete: () => files.delete(picked, { recursive: true }),
  };
  // Pinfold refuses much of this, such as a path through a file.
  await (/^[A-Z]/.test(kind) ? deeds[kind]().catch(() => {}) : deeds[kind]());
}

async function undoesExactly(deed) {
  const t = scene();
  const rounds = fc.array(fc.array(deed, { minLength: 1, maxLength: 8 }), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(
    fc.array(byOthers, { minLength: 4, maxLength: 12 }),
    rounds,
    async (first, rounds) => {
      const root = fs.mkdtempSync(t.path("tree"));
      const workspace = await t.open({ roots: [root] });
      const { files } = workspace.agent("worker");
      for (const deed of first) await act(root, deed);
      const earlier = [];
      for (const deeds of rounds) {
        const [tree, known] = [treeOf(root), (await collect(workspace.history())).length];
        await workspace.record({ agent: "worker" }, async () => {
          for (const deed of deeds) await act(root, deed, files);
        });
        const changes = await collect(workspace.history());
        earlier.unshift({ tree, turn: changes.length > known ? changes[0].turn : undefined });
      }
      for (const { tree, turn } of earlier) {
        const { conflicts = [] } = turn ? await workspace.undo({ turn }) : {};
        // These do not say what they found. If another program made that and then destroyed it, nobody knows.
        const isUnknowable = conflicts.some(({ change }) => ["move", "append", "copy"].includes(change.action));
        if (isUnknowable) await workspace.close();
        fc.pre(!isUnknowable);
        expect(conflicts).toEqual([]);
        expect(treeOf(root)).toEqual(tree);
      }
      // The baseline has followed the undos, so nothing was ever found outside.
      await workspace.record({ agent: "worker" }, () => {});
      expect(await collect(workspace.history({ agent: "outside" }))).toEqual([]);
      await workspace.close();
    },
  );
  await fc.assert(property, { numRuns: 40, maxSkipsPerRun: 0.1, endOnFailure: true });
}

test("whatever other programs do to a tree is undone exactly", () => undoesExactly(byOthers));

test("so it is when changes through Pinfold come in between", () => undoesExactly(fc.oneof(byOthers, byPinfold)));
