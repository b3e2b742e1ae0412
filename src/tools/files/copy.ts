import * as z from "zod";
import { copy as copyPath } from "../../workspace/files/arrange.js";
import { CHANGES, tool } from "../tool.js";

export const copy = tool({
  name: "Copy",
  description: "Copies a file or folder. `to` is the whole path of the copy.",
  input: z.object({ from: z.string(), to: z.string(), overwrite: z.boolean().optional() }),
  op: "write",
  alsoReads: true,
  annotations: CHANGES,
  paths: "absolute",

  async run(args, call): Promise<string> {
    const { from, to } = await copyPath(call, args.from, args.to, args);
    return `Copied ${from.shown} to ${to.shown}`;
  },
});
