// What the tests assume of a POSIX system. Elsewhere, a test that needs one of these things is skipped, with the reason.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { beforeEach, type TestContext } from "vitest";

export const isWindows = process.platform === "win32";

const POSIX_PROGRAMS = /^(?:\/bin\/|(?:mkfifo|git|sh|bash|sort|cut|grep|sed|wc|find|head|tail|patch|touch|cp|mv|rm)$)/;

let running: TestContext;
let isWatching = false;

/** Ends the running test as skipped, on Windows. */
export function needsPosix(what) {
  if (isWindows) running.skip(`needs ${what}`);
}

/** Most tests show what they need by how they set their files up, and so need not say it. */
export function skipWhatNeedsPosix() {
  beforeEach((context) => {
    running = context;
  });
  // Without isolation, this runs again for each file in one process.
  if (!isWindows || isWatching) return;
  isWatching = true;
  const before = (module, name, check) => {
    const original = module[name];
    module[name] = (...args) => {
      // Pinfold's own calls are left alone.
      if (/\.test\.ts|test.support/.test(new Error().stack.split("\n")[2])) check(...args);
      return original(...args);
    };
  };
  // Windows gives links only to some users, and Wine only pretends to make them.
  before(fs, "symlinkSync", () => needsPosix("symbolic links"));
  before(fs, "chmodSync", (_, mode) => [0o444, 0o644].includes(mode) || needsPosix("file modes"));
  before(fs, "chownSync", () => needsPosix("owners"));
  for (const name of ["execFileSync", "spawnSync", "spawn"]) {
    before(childProcess, name, (program) => POSIX_PROGRAMS.test(program) && needsPosix(program));
  }
  syncBuiltinESMExports();
}
