import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** A digest of all that decides a file's text: the code that reads it, and the versions of the libraries. */
export function digestReaders({ dependencies, devDependencies }) {
  const hash = createHash("sha256").update(JSON.stringify([dependencies, devDependencies]));
  for (const folder of ["src/formats", "src/text/encoding"]) {
    const names = readdirSync(folder, { recursive: true }).filter((name) => /(?<!\.test)\.ts$/.test(name));
    for (const name of names.sort()) hash.update(readFileSync(join(folder, name)));
  }
  return hash.digest("hex").slice(0, 8);
}
