import { expect, test } from "vitest";
import { commandLine } from "./command-line.js";

test.each([
  ["/usr/local/bin/pinfold", "pinfold undo"],
  ["/app/node_modules/.bin/pinfold", "/app/node_modules/.bin/pinfold undo"],
  ["/opt/pinfold", "/opt/pinfold undo"],
  ["/my code/dist/cli.js", "node '/my code/dist/cli.js' undo"],
])("starts Pinfold again as %s was started", (script, expected) => {
  expect(commandLine(["undo"], script, "/app/node_modules/.bin:/usr/local/bin")).toBe(expected);
});
