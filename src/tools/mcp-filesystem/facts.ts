import * as z from "zod";
import { oneLine } from "../../text/characters.js";
import { locate } from "../../workspace/access/locate.js";
import { statPlace } from "../../workspace/files/read.js";
import { READS, tool } from "../tool.js";
import { AS_TEXT } from "./structured.js";

export const getFileInfo = tool({
  name: "get_file_info",
  description: "Gives the size, times, kind and permissions of a file or folder.",
  input: z.object({ path: z.string() }),
  op: "read",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run({ path }, call): Promise<string> {
    const { size, created, modified, accessed, kind, mode } = await statPlace(call, await locate(call, path, "read"));
    return [
      `size: ${size}`,
      `created: ${new Date(created)}`,
      `modified: ${new Date(modified)}`,
      `accessed: ${new Date(accessed)}`,
      `isDirectory: ${kind === "folder"}`,
      `isFile: ${kind === "file"}`,
      `permissions: ${(mode & 0o777).toString(8).padStart(3, "0")}`,
    ].join("\n");
  },
});

export const listAllowedDirectories = tool({
  name: "list_allowed_directories",
  description: "Lists the folders that the other tools may reach.",
  input: z.object({}),
  op: "list",
  annotations: READS,
  structured: AS_TEXT,

  async run(_, { workspace, caller }): Promise<string> {
    const roots = workspace.roots.filter((root) => caller.policy.shows(root, "folder"));
    return `Allowed directories:\n${roots.map(oneLine).join("\n")}`;
  },
});
