import * as z from "zod";
import { locate } from "../../workspace/access/locate.js";
import { describePlace, type FileStat } from "../../workspace/files/stat.js";
import { READS, tool } from "../tool.js";

export const statFile = tool({
  name: "statFile",
  description: "Gives {size, mtime, directory} for a file or folder.",
  input: z.object({ path: z.string() }),
  op: "read",
  annotations: READS,
  paths: "relative",

  run: async ({ path }, call): Promise<FileStat> => describePlace(call, await locate(call, path, "read")),
});
