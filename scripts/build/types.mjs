import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";

const FOLDER = "dist/types";
const RELATIVE_IMPORT = /(?:from |import\()"(\.[^"]*)\.js"/g;

/** Writes the declarations that the package's entry points reach, and no others. */
export function writeTypes({ exports }) {
  const all = mkdtempSync(join(tmpdir(), "pinfold-types-"));
  try {
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "--outDir", all], { stdio: "inherit" });
    const reached = new Set(Object.values(exports).flatMap(({ types }) => (types ? relative(FOLDER, types) : [])));
    for (const name of reached) {
      const text = readFileSync(join(all, name), "utf8");
      for (const [, path] of text.matchAll(RELATIVE_IMPORT)) reached.add(join(dirname(name), `${path}.d.ts`));
      mkdirSync(dirname(join(FOLDER, name)), { recursive: true });
      writeFileSync(join(FOLDER, name), text);
    }
  } finally {
    rmSync(all, { recursive: true });
  }
}
