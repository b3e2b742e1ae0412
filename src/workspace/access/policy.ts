import type { Config } from "../../config/schema.js";
import { denied, PinfoldError } from "../../errors.js";
import { keyIsWithin, keyOf } from "../../store/names.js";
import { isWithin, rebase } from "../../store/paths.js";
import type { EntryKind } from "../../store/store.js";
import { suggest } from "../../text/suggest.js";
import type { WorkspaceCore } from "../core.js";
import type { Access, DenyRules, Subject } from "./deny.js";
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
  readonly #foldsCase: boolean;
  /** The keys of the paths that are always denied. */
  readonly #guarded: string[];
  readonly #grants: Record<Access, Grant> | undefined;

  private constructor(workspace: WorkspaceCore, agent: string, isOperator: boolean, permissions?: Permissions) {
    const roots = workspace.denyRules.map((rules) => rules.root);
    this.agent = agent;
    this.isOperator = isOperator;
    this.permissions = permissions;
    this.#workspace = workspace;
    this.#foldsCase = roots.some((root) => root.foldsCase);
    this.#guarded = workspace.guarded.map((path) => keyOf(path, this.#foldsCase));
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

  /** Why the access is refused, as the rest of a sentence that starts with the path. `true` stands for a folder. */
  objection(path: string, access: Access, as: Subject | boolean = false): string | undefined {
    const { roots, aliases, settings } = this.#workspace;
    const subject = as === true ? "folder" : as || "file";
    if (!roots.some((root) => isWithin(path, root))) {
      return roots.length > 0
        ? `is outside the roots. Use a path under ${roots.join(" or ")}.`
        : "is outside the roots, since there are none. The operator names a folder when starting the server.";
    }
    const key = keyOf(path, this.#foldsCase);
    if (this.#guarded.some((own) => keyIsWithin(key, own))) {
      return "is Pinfold's own state, configuration or script, which is always out of reach.";
    }
    if (access === "write" && settings.readOnly) return "cannot be changed, because this workspace is read-only.";
    if (this.isOperator) return undefined;
    const byName = this.objectionToName(path, access, subject);
    if (byName) return byName;
    for (const { name, target } of aliases) {
      const other = isWithin(path, target) && rebase(path, target, name);
      const byAlias = other && this.objectionToName(other, access, subject);
      if (byAlias) return `is also ${other}, through a link, which ${byAlias}`;
    }
    const grant = this.#grants?.[access];
    if (!grant || grant.giving(path, subject === "folder" && access === "read")) return undefined;
    const reach = grant.globs.length > 0 ? `only ${grant.globs.join(", ")}` : "nothing";
    return `is not for the agent "${this.agent}", which may ${access} ${reach} (agents.${this.agent}.${access}).`;
  }

  /** What the deny rules and the agent's `!` globs say of a name, which may have a link in it. */
  objectionToName(name: string, access: Access, subject: Subject): string | undefined {
    if (this.isOperator) return undefined;
    const { denyRules, roots } = this.#workspace;
    for (const rules of denyRules) {
      // An absolute rule may name a link that leads into a root from outside.
      const applies =
        isWithin(name, rules.root.path) ||
        (!roots.some((root) => isWithin(name, root)) && rules.denying(name, access, subject === "folder"));
      const objection = applies && rules.objection(name, access, subject);
      if (objection) return objection;
    }
    const taking = this.#grants?.[access].taking(name);
    return taking && `is not for the agent "${this.agent}", by "${taking.text}" in agents.${this.agent}.${access}.`;
  }

  /** Why an access that meets no objection is allowed, as the rest of a sentence that starts with the path. */
  permission(path: string, access: Access, isFolder: boolean): string {
    const lifting = this.#rulesOver(path).flatMap((rules) => rules.lifting(path, access, isFolder) ?? [])[0];
    const giving = this.#grants?.[access].giving(path, isFolder && access === "read");
    const lifted = lifting ? `is lifted by the "deny" rule ${JSON.stringify(lifting.text)}` : "meets no deny rule";
    return giving ? `${lifted}, and is given by "${giving.text}" in agents.${this.agent}.${access}.` : `${lifted}.`;
  }

  check(path: string, access: Access, as: Subject | boolean = false, shown = path): void {
    const objection = this.objection(path, access, as);
    if (objection) throw denied(`${shown} ${objection}`);
  }

  /** A link in the place of a folder like `.claude` would put what is denied there out of the rules' sight. */
  checkLink(path: string): void {
    if (this.isOperator) return;
    const key = keyOf(path, this.#foldsCase);
    const leadsToOwn = this.#guarded.some((own) => keyIsWithin(own, key));
    if (!leadsToOwn && !this.#rulesOver(path).some((rules) => rules.holdsDefaults(path))) return;
    throw denied(`${path} is on the way to settings that agents may not change, so a link there is not theirs either.`);
  }

  checkMode(path: string, mode = 0): void {
    if (!this.permissions || this.permissions.execute || (mode & 0o111) === 0) return;
    throw denied(
      `${path} is executable, and the agent "${this.agent}" may not change executable files. ` +
        `The operator allows it with agents.${this.agent}.execute.`,
    );
  }

  #rulesOver(path: string): DenyRules[] {
    return this.#workspace.denyRules.filter((rules) => isWithin(path, rules.root.path));
  }
}
