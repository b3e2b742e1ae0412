// What the recipes share: an agent with the pipeline tools, in a temporary folder of sample files.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openWorkspace } from "pinfold";

export async function withSamples(files, recipe) {
  const folder = await mkdtemp(join(tmpdir(), "pinfold-recipe-"));
  const workspace = await openWorkspace({
    roots: [join(folder, "data")],
    state: join(folder, "state"),
    tools: ["pipeline"],
  });
  try {
    const agent = workspace.agent("recipe");
    for (const [path, content] of Object.entries(files)) await agent.call("writeTextFile", { path, content });
    await recipe(agent);
  } finally {
    await workspace.close();
    await rm(folder, { recursive: true });
  }
}
