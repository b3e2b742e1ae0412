import fs from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { expect, test } from "vitest";

/** From the top, as in docs/architecture.md. */
const LAYERS =
  "cli console mcp adapters index api tools workspace net store formats clients config text threads errors version".split(
    " ",
  );

const layerOf = (path) =>
  LAYERS.indexOf(
    relative("src", path)
      .split(sep)[0]
      .replace(/\.[jt]s$/, ""),
  );

test("imports point down the layers", () => {
  const sources = fs.readdirSync("src", { recursive: true }).filter((name) => /(?<!\.test)\.tsx?$/.test(name));
  const upward = sources.flatMap((name) => {
    const path = join("src", name);
    const imported = [...fs.readFileSync(path, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(
      (match) => match[1],
    );
    expect(layerOf(path), `${path} is in no layer`).not.toBe(-1);
    return imported
      .filter((target) => layerOf(join(dirname(path), target)) < layerOf(path))
      .map((target) => `${path} → ${target}`);
  });
  expect(upward).toEqual([]);
});
