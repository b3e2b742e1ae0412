import { dirname } from "node:path";
import * as z from "zod";
import { locate } from "../../workspace/access/locate.js";
import type { Found } from "../../workspace/files/walk.js";
import { findEntries } from "../../workspace/find/entries.js";
import { Glob } from "../../workspace/find/glob.js";
import { notePassedOver } from "../files/find/passed-over.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";
import { inTreeOrder } from "./order.js";
import { AS_TEXT } from "./structured.js";

export interface TreeNode {
  name: string;
  type: "file" | "directory";
  children?: TreeNode[];
}

export const directoryTree = tool({
  name: "directory_tree",
  description: "Gives everything under a folder as JSON: {name, type, children}.",
  input: z.object({
    path: z.string(),
    excludePatterns: z.array(z.string()).optional().describe("Globs from that folder, or names at any depth."),
    offset,
  }),
  op: "list",
  annotations: READS,
  paths: "relative",
  structured: AS_TEXT,

  async run({ path, excludePatterns = [], offset }, call): Promise<TreeNode[]> {
    const folder = await locate(call, path, "read");
    const exclude = excludePatterns.map((glob) => new Glob(glob.includes("*") ? glob : `**/${glob}`, call.signal));
    const entries = inTreeOrder(await findEntries(call, folder, { skip: "nothing", exclude }));
    await notePassedOver(call);
    const folders = new Map(entries.filter(({ kind }) => kind === "folder").map((entry) => [entry.path, entry]));

    const top: TreeNode[] = [];
    const children = new Map([[folder.path, top]]);
    // A later page starts inside folders that an earlier one showed, and shows them again.
    const place = (entry: Found): void => {
      const parent = folders.get(dirname(entry.path));
      if (parent && !children.has(parent.path)) place(parent);
      const node = nodeOf(entry);
      children.get(dirname(entry.path))?.push(node);
      if (node.children) children.set(entry.path, node.children);
    };
    const start = entries[offset ?? 0];
    const reserve = start && offset ? start.path.length + start.depth * sizeOf(start) : 0;
    for (const entry of Page.of(call, entries, { offset, noun: "name", sizeOf, reserve })) place(entry);
    return top;
  },

  show: (tree) => [JSON.stringify(tree, null, 2)],
});

function nodeOf({ name, kind }: Found): TreeNode {
  return kind === "folder" ? { name, type: "directory", children: [] } : { name, type: "file" };
}

/** The most characters that an entry takes in the indented JSON. */
function sizeOf(entry: Found): number {
  const lines = JSON.stringify(nodeOf(entry), null, 2).split("\n");
  return lines.join(",\n").length + (lines.length + 1) * 4 * entry.depth;
}
