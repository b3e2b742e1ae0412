// Installs the dependencies if they are missing or out of date, then builds. It needs only Node and npm.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const STAMP = "node_modules/.pinfold-installed";
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
const toStderr = { stdio: ["ignore", 2, 2] };

if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== wanted) {
  console.error("Installing dependencies…");
  // Some frameworks that are only tested against ask for Node 22, and npm would warn of each.
  execFileSync("npm", ["ci", "--include=dev", "--ignore-scripts", "--loglevel=error"], {
    ...toStderr,
    shell: process.platform === "win32",
  });
  writeFileSync(STAMP, wanted);
}
execFileSync(process.execPath, ["scripts/build.mjs"], toStderr);
