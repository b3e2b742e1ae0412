import * as z from "zod";
import { count } from "../../text/quantities.js";
import { locate } from "../../workspace/access/locate.js";
import { append as appendToFile } from "../../workspace/files/append.js";
import { ADDS, tool } from "../tool.js";

export const append = tool({
  name: "Append",
  description: "Adds text to the end of a file, creating it if need be. Needs no Read. End lines yourself.",
  input: z.object({ filePath: z.string(), content: z.string() }),
  op: "write",
  annotations: ADDS,
  paths: "absolute",

  async run({ filePath, content }, call): Promise<string> {
    const place = await locate(call, filePath, "write");
    const { bytes, size, rotatedTo } = await appendToFile(call, place, content);
    const rotation = rotatedTo ? ` The earlier content was first rotated to ${rotatedTo}.` : "";
    return `Appended ${count(bytes, "byte")} to ${place.shown}, which now has ${count(size, "byte")}.${rotation}`;
  },
});
