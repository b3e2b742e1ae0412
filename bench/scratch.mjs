import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A folder that goes when the benchmark ends. */
export const scratch = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-bench-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));
