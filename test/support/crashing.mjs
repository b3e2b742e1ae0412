// A process that makes one call through the built library, and is killed at a given point in it.
import { atPoint } from "./faults.mjs";

const { openWorkspace } = await import("pinfold");
const { options, tool, args, point } = JSON.parse(process.argv[2]);
const agent = (await openWorkspace(options)).agent("agent", { conversation: "only" });
atPoint(point, () => process.kill(process.pid, "SIGKILL"));
await agent.call(tool, args);
// The call was acknowledged, and that must be enough.
process.stdout.write("done", () => process.kill(process.pid, "SIGKILL"));
