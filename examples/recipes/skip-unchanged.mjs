// Does some work only if its input has changed since the last time.
//
//   node examples/recipes/skip-unchanged.mjs
import { withSamples } from "./sample.mjs";

async function countOrders(agent) {
  const { size, mtime } = await agent.call("statFile", { path: "orders.txt" });
  const stamp = `${size} ${mtime}`;
  if (stamp === (await agent.files.readText("orders.stamp", { default: "" }))) return "Unchanged, so skipped.";
  const orders = await agent.call("lineCount", { path: "orders.txt" });
  // The stamp comes last, so that work which fails is done again.
  await agent.call("writeTextFile", { path: "orders.stamp", content: stamp });
  return `Counted ${orders} orders.`;
}

await withSamples({ "orders.txt": "17\n18\n" }, async (agent) => {
  console.log(await countOrders(agent));
  console.log(await countOrders(agent));
  await agent.files.append("orders.txt", "19\n");
  console.log(await countOrders(agent));
});
