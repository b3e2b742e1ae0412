import * as z from "zod";
import { remove as removePath } from "../../workspace/files/arrange.js";
import { CHANGES, tool } from "../tool.js";

export const remove = tool({
  name: "Delete",
  description: "Deletes a file, a link or a folder. A folder with entries needs recursive. Undo brings it back.",
  input: z.object({ path: z.string(), recursive: z.boolean().optional() }),
  op: "delete",
  annotations: CHANGES,
  paths: "absolute",
  run: async ({ path, recursive }, call): Promise<string> =>
    `Deleted ${(await removePath(call, path, recursive)).shown}`,
});
