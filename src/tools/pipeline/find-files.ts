import * as z from "zod";
import { locate, toRelative } from "../../workspace/access/locate.js";
import { findEntries } from "../../workspace/find/entries.js";
import { Glob } from "../../workspace/find/glob.js";
import { explainGlob } from "../files/find/misses.js";
import { notePassedOver } from "../files/find/passed-over.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

const KINDS = { file: "file", dir: "folder" };

export const findFiles = tool({
  name: "findFiles",
  description: "Gives the paths under a folder whose name matches a glob, sorted.",
  input: z.object({
    dir: z.string().optional(),
    glob: z.string().optional().describe('Such as "*.csv".'),
    maxDepth: z.int().min(0).optional().describe("1 is the folder's own entries; 0 is no limit."),
    type: z.enum(["file", "dir"]).optional(),
    offset,
  }),
  op: "list",
  annotations: READS,
  paths: "relative",

  async run({ dir = ".", glob, maxDepth, type, offset }, call): Promise<string[]> {
    const folder = await locate(call, dir, "read");
    const entries = await findEntries(call, folder, {
      skip: "nothing",
      maxDepth: maxDepth || undefined,
      glob: glob === undefined ? undefined : new Glob(glob, call.signal, { anyDepth: true }),
    });
    const paths = entries.filter(({ kind }) => !type || kind === KINDS[type]).map(({ path }) => toRelative(call, path));
    await notePassedOver(call);
    // Only a model gets the notice.
    const isPuzzling = entries.length === 0 && glob && !maxDepth && Number.isFinite(call.replyChars);
    if (isPuzzling) await explainGlob(call, [folder], glob, { skip: "nothing" });
    return Page.of(call, paths.sort(), { offset, noun: "path" });
  },
});
