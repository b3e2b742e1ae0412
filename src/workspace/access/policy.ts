import type { Config } from "../../config/schema.js";
import { denied, PinfoldError } from "../../errors.js";
import { isWithin } from "../../store/paths.js";
import type { EntryKind } from "../../store/store.js";
import { suggest } from "../../text/suggest.js";
import type { WorkspaceCore } from "../core.js";
import type { Access } from "./deny.js";
import { Grant } from "./grant.js";

type Permissions = NonNullable<Config["agents"]>[string];

/** The name under which a person's own undos are recorded. */
export const OPERATOR = "operator";

/** For an agent's name or a conversation's id, which the records hold and print. */
export function checkLabel(label: unknown, subject: string): void {
  if (typeof label === "string" && /^\P{Cc}{1,200}$/u.test(label)) return;
  throw new PinfoldError("invalid", `${subject} is 1 to 200 characters, on one line.`);
}

/** What one agent may do with which paths. Every path given to it is real. */
export class Policy {
  readonly agent: string;
  /** A person, whom only the roots confine. */
  readonly isOperator: boolean;
  /** Absent, no agents are listed, and any may do everything. */
  readonly permissions: Permissions | undefined;
  readonly #workspace: WorkspaceCore;
  readonly #grants: Record<Access, Grant> | undefined;

  private constructor(workspace: WorkspaceCore, agent: string, isOperator: boolean, permissions?: Permissions) {
    const roots = workspace.denyRules.map((rules) => rules.root);
    this.agent = agent;
    this.isOperator = isOperator;
    this.permissions = permissions;
    this.#workspace = workspace;
    this.#grants = permissions && {
      read: new Grant(permissions.read, roots),
      write: new Grant(permissions.write, roots),
    };
  }

  static ofAgent(workspace: WorkspaceCore, agent: string): Policy {
    const { agents } = workspace.settings;
    checkLabel(agent, "An agent's name");
    if (agents && !Object.hasOwn(agents, agent)) {
      const message = `The agent "${agent}" is not listed in "agents". ${suggest(agent, Object.keys(agents))}`;
      throw new PinfoldError("denied", message);
    }
    return new Policy(workspace, agent, false, agents?.[agent]);
  }

  static ofOperator(workspace: WorkspaceCore): Policy {
    return new Policy(workspace, OPERATOR, true);
  }

  /** Whether there is any path that the agent may read, or write. */
  has(access: Access): boolean {
    return !(access === "write" && this.#workspace.settings.readOnly) && this.#grants?.[access].globs.length !== 0;
  }

  /** Whether a listing may show the entry. A folder is shown if it could hold something that may be read. */
  shows(path: string, kind: EntryKind): boolean {
    return this.objection(path, "read", kind === "folder") === undefined;
  }

  /** Why the access is refused, as the rest of a sentence that starts with the path. */
  objection(path: string, access: Access, isFolder = false): string | undefined {
    const { roots, guarded, denyRules, settings } = this.#workspace;
    if (!roots.some((root) => isWithin(path, root))) {
      return roots.length > 0
        ? `is outside the roots. Use a path under ${roots.join(" or ")}.`
        : "is outside the roots, since there are none. The operator names a folder when starting the server.";
    }
    if (guarded.some((own) => isWithin(path, own))) {
      return "is Pinfold's own state, configuration or script, which is always out of reach.";
    }
    if (access === "write" && settings.readOnly) return "cannot be changed, because this workspace is read-only.";
    if (this.isOperator) return undefined;
    for (const rules of denyRules) {
      const objection = isWithin(path, rules.root.path) && rules.objection(path, access, isFolder);
      if (objection) return objection;
    }
    const grant = this.#grants?.[access];
    if (!grant || grant.covers(path) || (isFolder && access === "read" && grant.reachesInto(path))) return undefined;
    const reach = grant.globs.length > 0 ? `only ${grant.globs.join(", ")}` : "nothing";
    return `is not for the agent "${this.agent}", which may ${access} ${reach} (agents.${this.agent}.${access}).`;
  }

  check(path: string, access: Access, isFolder = false, shown = path): void {
    const objection = this.objection(path, access, isFolder);
    if (objection) throw denied(`${shown} ${objection}`);
  }

  checkMode(path: string, mode = 0): void {
    if (!this.permissions || this.permissions.execute || (mode & 0o111) === 0) return;
    throw denied(
      `${path} is executable, and the agent "${this.agent}" may not change executable files. ` +
        `The operator allows it with agents.${this.agent}.execute.`,
    );
  }
}
