import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { scene } from "./support/scene.js";

const run = (t, ...args) =>
  execFileSync(process.execPath, ["examples/csv-team.mjs", ...args], {
    env: { ...t.env, TMPDIR: t.outside },
    encoding: "utf8",
  });

test("the CSV team example runs on its own samples", () => {
  const report =
    /^orders.csv: 2 rows of item, price, checked by reader\nRejected: broken.csv: .*line 2\nDenied: summarizer/;
  expect(run(scene())).toMatch(report);
});

test("it takes a spreadsheet's CSV files", () => {
  const t = scene();
  t.put("incoming/prices.CSV", Buffer.from("article;prix\r\ncr\xe8me br\xfbl\xe9e;4,50\r\n", "latin1"));
  expect(run(t, t.root)).toContain("prices.CSV: 1 rows of article, prix, checked by reader\nRejected: none");
  expect(t.text("processed/prices.CSV")).toContain("crème brûlée");
});
