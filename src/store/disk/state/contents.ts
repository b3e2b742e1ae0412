import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { hasCode } from "../../../errors.js";
import { type ByteSource, bytesSource, readAll } from "../../../text/source.js";
import type { Contents } from "../../store.js";
import { flushFolder, thenFlush, writeAll } from "../descriptor.js";
import { explain } from "../errno.js";
import { diskFiles } from "../files.js";
import type { Sqlite } from "./sqlite.js";

/** A small content rides in the database and shares its flush. A large one would be written there twice. */
const INLINE_BYTES = 256 * 1024;

export function diskContents(sql: Sqlite, folder: string): Contents {
  return {
    async put(hash, content) {
      const inline = content.size <= INLINE_BYTES ? await readAll(content) : null;
      if (!inline) await writeFile(join(folder, hash), content);
      await sql.run("INSERT OR REPLACE INTO contents (hash, bytes) VALUES (?, ?)", [hash, inline]);
    },

    async open(hash) {
      const row = await sql.get<{ bytes: Uint8Array | null }>("SELECT bytes FROM contents WHERE hash = ?", [hash]);
      if (row?.bytes) return { ...bytesSource(row.bytes), close: async () => {} };
      return row && diskFiles.open(join(folder, hash)).catch(undefinedIfGone);
    },

    async drop(hashes) {
      await sql.transaction(async (sql) => {
        for (const hash of hashes) await sql.run("DELETE FROM contents WHERE hash = ?", [hash]);
      });
      // No change is under way, so a temporary file is one that a crash left.
      const leftovers = fs.readdirSync(folder).filter((name) => name.endsWith(".tmp"));
      for (const name of [...hashes, ...leftovers]) fs.rmSync(join(folder, name), { force: true });
      await sql.shrink();
    },
  };
}

/** Two changes may save the same content at once, so each writes under a name of its own. */
async function writeFile(path: string, content: ByteSource): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    await thenFlush(fs.openSync(temporary, "wx", 0o600), (descriptor) => writeAll(descriptor, content, path));
    fs.renameSync(temporary, path);
    await flushFolder(dirname(path));
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw explain(error, dirname(path));
  }
}

function undefinedIfGone(error: unknown): undefined {
  if (!hasCode(error, "not_found")) throw error;
}
