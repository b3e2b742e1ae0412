import * as z from "zod";
import { locate } from "../../workspace/locate.js";
import { statPlace } from "../../workspace/read.js";
import { READS, tool } from "../tool.js";

export const statFile = tool({
  name: "statFile",
  description: "Gives {size, mtime, directory} for a file or folder.",
  input: z.object({ path: z.string() }),
  op: "read",
  annotations: READS,
  paths: "relative",

  async run({ path }, call): Promise<{ size: number; mtime: string; directory: boolean }> {
    const { size, modified, kind } = await statPlace(call, await locate(call, path, "read"));
    return { size, mtime: new Date(modified).toISOString(), directory: kind === "folder" };
  },
});
