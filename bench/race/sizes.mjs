import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";

const sizeOf = (folder) =>
  fs
    .readdirSync(folder, { recursive: true })
    .map((name) => fs.lstatSync(join(folder, name)))
    .reduce((sum, stats) => sum + (stats.isFile() ? stats.size : 0), 0);

/** The bytes that the packed package and its dependencies take in an empty project. */
export function installedSize(project) {
  const npm = (cwd, ...args) =>
    execFileSync("npm", [...args, "--ignore-scripts", "--silent"], {
      cwd,
      encoding: "utf8",
      shell: process.platform === "win32",
    });
  fs.mkdirSync(project);
  fs.writeFileSync(join(project, "package.json"), "{}");
  const tarball = npm(".", "pack", "--pack-destination", project).trim().split("\n").at(-1);
  npm(project, "install", "--prefer-offline", `./${tarball}`);
  return sizeOf(join(project, "node_modules"));
}
