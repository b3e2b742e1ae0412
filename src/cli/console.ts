import { type Address, LOOPBACK } from "./address.js";
import { type CommonFlags, inWorkspace } from "./flags.js";
import { runSite } from "./site.js";

export interface ConsoleFlags extends CommonFlags {
  http?: Address;
}

export function openConsole(flags: ConsoleFlags): Promise<void> {
  return inWorkspace(flags, (workspace) => runSite(workspace, flags.http ?? { host: LOOPBACK, port: 0 }, flags.agent));
}
