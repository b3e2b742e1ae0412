import * as z from "zod";
import { oneLine } from "../../text/characters.js";
import { locate } from "../../workspace/access/locate.js";
import { findEntries } from "../../workspace/find/entries.js";
import { Glob } from "../../workspace/find/glob.js";
import { notePassedOver } from "../files/find/passed-over.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";
import { inTreeOrder } from "./order.js";
import { AS_TEXT } from "./structured.js";

export const searchFiles = tool({
  name: "search_files",
  description: "Finds files and folders by a glob for their path below a folder: *.ts in it, **/*.ts at any depth.",
  input: z.object({ path: z.string(), pattern: z.string(), excludePatterns: z.array(z.string()).optional(), offset }),
  op: "list",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run({ path, pattern, excludePatterns = [], offset }, call): Promise<string> {
    const entries = await findEntries(call, await locate(call, path, "read"), {
      skip: "nothing",
      glob: new Glob(pattern, call.signal),
      exclude: excludePatterns.map((glob) => new Glob(glob, call.signal)),
    });
    await notePassedOver(call);
    if (entries.length === 0) return "No matches found";
    const paths = inTreeOrder(entries).map((entry) => oneLine(entry.path));
    return Page.of(call, paths, { offset, noun: "path", asLines: true }).join("\n");
  },
});
