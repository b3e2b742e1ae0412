import * as z from "zod";
import { locate } from "../../workspace/access/locate.js";
import { listFolder } from "../../workspace/files/read.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

export const listDir = tool({
  name: "listDir",
  description: "Gives the names in a folder, sorted.",
  input: z.object({ dir: z.string().optional(), offset }),
  op: "list",
  annotations: READS,
  paths: "relative",

  async run({ dir = ".", offset }, call): Promise<string[]> {
    const names = (await listFolder(call, await locate(call, dir, "read"))).map((entry) => entry.name);
    return Page.of(call, names, { offset, noun: "name" });
  },
});
