import * as z from "zod";
import { hasCode, PinfoldError } from "../../errors.js";
import { oneLine } from "../../text/characters.js";
import { locate } from "../../workspace/access/locate.js";
import { makeFolder, move } from "../../workspace/files/arrange.js";
import { writeText } from "../../workspace/files/write.js";
import { ADDS, CHANGES, tool } from "../tool.js";
import { AS_TEXT } from "./structured.js";

export const writeFile = tool({
  name: "write_file",
  description: "Creates a file with its folders, or replaces one. Prefer edit_file for an existing file.",
  input: z.object({ path: z.string(), content: z.string() }),
  op: "write",
  annotations: { ...CHANGES, idempotentHint: true },
  paths: "relative",
  structured: AS_TEXT,

  async run({ path, content }, call): Promise<string> {
    await writeText(call, await locate(call, path, "write"), content);
    return oneLine(`Successfully wrote to ${path}`);
  },
});

export const createDirectory = tool({
  name: "create_directory",
  description: "Creates a folder and its parents. One that exists is fine.",
  input: z.object({ path: z.string() }),
  op: "write",
  annotations: { ...ADDS, idempotentHint: true },
  paths: "relative",
  structured: AS_TEXT,

  async run({ path }, call): Promise<string> {
    await makeFolder(call, await locate(call, path, "write"));
    return oneLine(`Successfully created directory ${path}`);
  },
});

export const moveFile = tool({
  name: "move_file",
  description: "Moves or renames a file or folder. The destination is its whole new path, and must be free.",
  input: z.object({ source: z.string(), destination: z.string() }),
  op: "move",
  alsoReads: true,
  annotations: { ...CHANGES, idempotentHint: false },
  paths: "relative",
  structured: AS_TEXT,

  async run({ source, destination }, call): Promise<string> {
    await move(call, source, destination, {}).catch((error) => {
      // The last line may offer `overwrite`, which this tool does not have.
      throw hasCode(error, "exists")
        ? new PinfoldError("exists", error.message.replace(/\n.*set overwrite\.$/, ""))
        : error;
    });
    return oneLine(`Successfully moved ${source} to ${destination}`);
  },
});
