import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Writes the licence of every package that the bundles hold code of, as those licences demand. */
export function writeNotices(inputs) {
  const folders = new Set(
    inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path.replaceAll("\\", "/")) ?? []),
  );
  const notices = [...new Set([...folders].map(noticeOf))].sort();
  const heading = "Pinfold's bundles hold code of these packages, each under its own licence.";
  writeFileSync("dist/THIRD-PARTY-NOTICES.txt", `${[heading, ...notices].join(`\n\n${"=".repeat(80)}\n\n`)}\n`);
}

function noticeOf(folder) {
  const read = (name) => readFileSync(join(folder, name), "utf8").trim();
  const { name, version, license = "see below", author, repository } = JSON.parse(read("package.json"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map(read);
  // Some packages name their licence and ship no text of it.
  const credits = [author?.name ?? author, repository?.url ?? repository].filter(Boolean);
  return [`${name} ${version} (${license})`, ...(texts.length > 0 ? texts : credits)].join("\n\n");
}
