import { PinfoldError } from "../../errors.js";
import { suggest } from "../../text/suggest.js";
import { absentTool, type Tool } from "../tool.js";

/** A tool that a provider defines. Each of its commands is a tool here, with its own arguments and audited `op`. */
export interface Editor {
  name: string;
  toolFor(args: unknown): Tool;
}

/** The argument `key` names the command. */
export function editor(name: string, key: string, commands: Record<string, Tool>): Editor {
  const refusal = (command: string): PinfoldError =>
    new PinfoldError("invalid", `${name} has no ${key} "${command}". ${suggest(command, Object.keys(commands))}`);
  return {
    name,
    toolFor(args): Tool {
      const command = String((args as Record<string, unknown> | undefined)?.[key] ?? "");
      return (Object.hasOwn(commands, command) && commands[command]) || absentTool(name, () => refusal(command));
    },
  };
}
