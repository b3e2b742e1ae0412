import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { calling, openModel } from "./support/models.js";
import { scene } from "./support/scene.js";

const FOLDER = "examples/frameworks";
const NO_TELEMETRY = { MASTRA_TELEMETRY_DISABLED: "1", MASTRA_OFFLINE: "1" };

async function runExample(name, t, model, folder = FOLDER) {
  const options = { env: { ...t.env, ...model.env, ...NO_TELEMETRY } };
  const args = ["--import", "./test/support/loopback-only.mjs", `${folder}/${name}`, t.root, "Do it."];
  return (await promisify(execFile)(process.execPath, args, options)).stdout;
}

test.each(readdirSync(FOLDER).filter((name) => name !== "handoff.mjs"))("%s does a task", async (name) => {
  const t = scene();
  const filePath = t.put("a.txt", "one\n");
  const model = await openModel(
    calling("Read", { filePath }),
    calling("Edit", { filePath, old_string: "one", new_string: "two" }),
    "Done.",
  );
  expect(await runExample(name, t, model)).toBe("Done.\n");
  expect(t.text("a.txt")).toBe("two\n");
});

test.each([
  ["deepagents.mjs", "write_file", { file_path: "/memories/a.txt", content: "one" }],
  ["mastra.mjs", "mastra_workspace_write_file", { path: "memories/a.txt", content: "one" }],
  ["memory.mjs", "memory", { command: "create", path: "/memories/a.txt", file_text: "one" }],
])("backends/%s makes a change that can be undone", async (name, tool, args) => {
  const t = scene();
  expect(await runExample(name, t, await openModel(calling(tool, args), "Done."), "examples/backends")).toBe("Done.\n");
  expect(t.text("memories/a.txt")).toBe("one");
  await (await t.open()).undo();
  expect(t.tree()).toEqual({});
});

test("handoff.mjs passes work from one role to the other, and keeps each to its own", async () => {
  const t = scene();
  const [source, notes, report] = [t.put("sources/a.txt", "A fact."), t.path("notes/a.md"), t.path("report/report.md")];
  const read = (filePath) => ["Read", { filePath }];
  const write = (filePath, content) => ["Write", { filePath, content }];
  const model = await openModel(
    { calls: [read(source), write(notes, "Noted."), write(report, "Too early.")] },
    "See notes/a.md.",
    { calls: [read(source), read(notes), write(report, "The report.")] },
    "Written.",
  );
  const output = await runExample("handoff.mjs", t, model);
  expect(model.visits[2].body).toContain("The researcher says: See notes/a.md.");
  expect(model.results()[1].text).toContain("1→Noted.");
  expect(output.split("\n").filter((line) => line.includes(" denied "))).toEqual([
    `researcher Write denied ${report}`,
    `writer Read denied ${source}`,
  ]);
  expect(t.text(report)).toBe("The report.");
});
