import type { Settings } from "../config/settings.js";
import { denied, PinfoldError } from "../errors.js";
import type { Op } from "../store/records/audit.js";
import type { Access } from "../workspace/access/deny.js";
import { recordWanted } from "../workspace/access/locate.js";
import type { Caller } from "../workspace/call.js";
import { findTools } from "./catalog.js";
import type { Tool } from "./tool.js";

const ACCESS_FOR: Partial<Record<Op, Access>> = {
  read: "read",
  list: "read",
  search: "read",
  write: "write",
  move: "write",
  delete: "write",
  undo: "write",
};

/** Which tools a workspace has, and which agent may use which. */
export class Toolbox {
  readonly #common: Tool[];
  readonly #byAgent: Map<string, Tool[]>;

  private constructor(common: Tool[], byAgent: Map<string, Tool[]>) {
    this.#common = common;
    this.#byAgent = byAgent;
  }

  /** Every agent has the user's `own` tools, unless it has a list of its own, which can name them. */
  static async load({ tools, agents = {} }: Settings, own: readonly Tool[]): Promise<Toolbox> {
    const common = await findTools(tools, own);
    for (const tool of own) {
      const namesake = common.find(({ name }) => name === tool.name);
      if (!namesake) common.push(tool);
      else if (namesake !== tool) throw new PinfoldError("invalid", `Two tools are named "${tool.name}". Rename one.`);
    }
    const byAgent = new Map<string, Tool[]>();
    for (const [agent, { tools }] of Object.entries(agents)) if (tools) byAgent.set(agent, await findTools(tools, own));
    return new Toolbox(common, byAgent);
  }

  /** The tools that the agent may use, and those that it would but for a missing variable. */
  offeredTo(caller: Caller): Tool[] {
    return this.#listFor(caller).filter((tool) => !this.#objection(caller, tool));
  }

  usableBy(caller: Caller): Tool[] {
    return this.offeredTo(caller).filter((tool) => !tool.lacks?.().length);
  }

  /** The tool, or one that stands in for it and refuses, so that the refusal is audited like any call. */
  find(caller: Caller, name: string): Tool | undefined {
    const isNamed = (tool: Tool): boolean => tool.name === name;
    const tool = this.#listFor(caller).find(isNamed) ?? [this.#common, ...this.#byAgent.values()].flat().find(isNamed);
    if (!tool) return undefined;
    const lacking = tool.lacks?.().join(" and ");
    const objection = this.#objection(caller, tool) ?? (lacking && `needs ${lacking} in the server's environment.`);
    return objection ? refusing(tool, objection) : tool;
  }

  #listFor({ agent }: Caller): Tool[] {
    return this.#byAgent.get(agent) ?? this.#common;
  }

  #objection(caller: Caller, tool: Tool): string | undefined {
    const { agent, policy, workspace } = caller;
    const needs: (Access | undefined)[] = [ACCESS_FOR[tool.op], tool.alsoReads ? "read" : undefined];
    const lacked = needs.find((access) => access && !policy.has(access));
    if (!this.#listFor(caller).includes(tool)) return `is not among the tools of the agent "${agent}".`;
    if (workspace.settings.readOnly && !tool.annotations.readOnlyHint) {
      return "makes changes, and this workspace is read-only.";
    }
    return lacked && `is not for the agent "${agent}", which may ${lacked} nothing (agents.${agent}.${lacked}).`;
  }
}

function refusing(tool: Tool, objection: string): Tool {
  return {
    ...tool,
    async run(args, call) {
      if (tool.paths) await recordWanted(call, args.filePath ?? args.path ?? args.from ?? args.source);
      throw denied(`${tool.name} ${objection}`);
    },
  };
}
