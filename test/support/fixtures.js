// What the fixtures of each stored format hold. scripts/make-fixtures.mjs writes them, and a test opens them.
import fs from "node:fs";
import { join } from "node:path";

export const FIXTURE_ROOT = "/fixture";
export const FIXTURE_KEY = Buffer.from("a key that guards no real secret").toString("base64");

/** Too large to ride in a row, so that history has a file of its own on a disk, and chunks in PostgreSQL. */
export const LARGE = "large\n".repeat(45_000);
/** The first append crosses the edge of an encrypted block. */
export const LOG = ["start\n".repeat(10_900), "first\n".repeat(100), "second\n"];

/** Every kind of step, first in plain and then with a key. `open(encrypted)` gives the workspace. */
export async function tellStory(open) {
  const plain = await open(false);
  const writer = plain.agent("writer", { conversation: "one" });
  await writer.files.write("draft/notes.txt", "one\r\ntwo é\r\n");
  await writer.files.write("large.txt", LARGE);
  await writer.files.delete("large.txt");
  await writer.files.move("draft", "final");
  await writer.files.update("final/notes.txt", (text) => text.replace("two", "2"));
  await writer.call("Write", { filePath: `${plain.roots[0]}/.env`, content: "" }).catch(() => {});
  await plain.close();

  const encrypted = await open(true);
  const keeper = encrypted.agent("keeper", { conversation: "two" });
  await keeper.files.write("secret.log", LOG[0]);
  for (const tail of [LOG[1], LOG[2], "undone\n"]) await keeper.files.append("secret.log", tail);
  await keeper.call("Undo");
  await keeper.call("Read", { filePath: `${encrypted.roots[0]}/final/notes.txt` });
  await encrypted.close();
}

/** What format 2 added: a recorded turn with its label, in a baseline of its own, all encrypted. */
export async function tellRecording(workspace) {
  const at = (name) => join(workspace.roots[0], name);
  fs.writeFileSync(at("gone.txt"), LARGE);
  fs.utimesSync(at("gone.txt"), 1e9, 1e9);
  fs.writeFileSync(at("kept.txt"), "only in the baseline\n");
  await workspace.record({ agent: "shell", label: "rm gone.txt" }, () => fs.rmSync(at("gone.txt")));
  await workspace.close();
}

/** Records are keyed by real path, so a state folder fits another root only once each path in it is replaced. */
export function relocate(database, from, to) {
  for (const { name: table } of database.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").all()) {
    const columns = database.prepare(`SELECT name FROM pragma_table_info('${table}') WHERE type = 'TEXT'`).all();
    for (const { name } of columns)
      database.prepare(`UPDATE ${table} SET ${name} = replace(${name}, ?, ?)`).run(from, to);
  }
}
