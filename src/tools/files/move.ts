import * as z from "zod";
import { move as movePath } from "../../workspace/files/arrange.js";
import { CHANGES, tool } from "../tool.js";

export const move = tool({
  name: "Move",
  description: "Moves or renames a file or folder. `to` is its whole new path.",
  input: z.object({ from: z.string(), to: z.string(), overwrite: z.boolean().optional() }),
  op: "move",
  alsoReads: true,
  annotations: CHANGES,
  paths: "absolute",

  async run(args, call): Promise<string> {
    const { from, to } = await movePath(call, args.from, args.to, args);
    return `Moved ${from.shown} to ${to.shown}`;
  },
});
