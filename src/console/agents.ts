import { join } from "node:path";
import type { WorkspaceHandle } from "../api/workspace.js";
import { listTools } from "../mcp/answers.js";
import { findAuditEntries } from "../store/records/audit.js";
import { auditedAgents } from "../store/records/tally.js";
import { bytesOwnedBy } from "../store/records/usage.js";
import { pace } from "../threads/pace.js";
import { OPERATOR } from "../workspace/access/policy.js";
import { Call } from "../workspace/call.js";
import { used } from "../workspace/change/quota.js";
import type { AgentsView, AgentView, ToolsView } from "./views.js";

/** Of agents that are only in the records. A program that names a new one for each job makes any number. */
const MOST_AGENTS = 200;
const MOST_FILES = 50;

/** The listed agents, or else `firstAgent`; then the others that have worked under these roots. */
export async function agentsView(
  workspace: WorkspaceHandle,
  firstAgent: string,
  signal: AbortSignal,
): Promise<AgentsView> {
  const { settings, store } = workspace.core;
  const known = settings.agents ? Object.keys(settings.agents) : [firstAgent];
  const agents = await Promise.all(known.map((name) => agentView(workspace, name)));
  for await (const name of auditedAgents(store.sql)) {
    await pace(signal);
    if (agents.length === known.length + MOST_AGENTS) break;
    if (name === OPERATOR || known.includes(name)) continue;
    if (await lastSeen(workspace, name)) agents.push(await agentView(workspace, name));
  }
  const { quota } = settings.limits;
  const call = new Call(workspace.operator, { tool: "console", op: "list" }, signal);
  return { agents, shared: quota === undefined ? undefined : { bytes: await used(call, store), quota } };
}

async function agentView(workspace: WorkspaceHandle, name: string): Promise<AgentView> {
  const { settings, store, roots } = workspace.core;
  const agent = !settings.agents || Object.hasOwn(settings.agents, name) ? workspace.agent(name) : undefined;
  const listed = agent?.caller.policy.permissions;
  return {
    name,
    mayConnect: agent !== undefined,
    // Named one by one, since the token stands beside them.
    permissions: listed && { read: listed.read, write: listed.write, execute: listed.execute },
    tools: agent?.tools.map((tool) => tool.name) ?? [],
    bytes: await bytesOwnedBy(store.sql, name, roots),
    quota: listed?.quota,
    lastSeen: await lastSeen(workspace, name),
  };
}

/** When the last call under these roots was made, by one agent or by any. */
export async function lastSeen({ core, roots }: WorkspaceHandle, agent?: string): Promise<string | undefined> {
  const [last] = await findAuditEntries(core.store.sql, { roots, agent, newestFirst: true, limit: 1 });
  return last?.entry.time;
}

export async function toolsView(workspace: WorkspaceHandle, name: string): Promise<ToolsView> {
  const agent = workspace.agent(name);
  const files: string[] = [];
  for (const root of workspace.roots) {
    // These are only suggestions, so a root that cannot be listed gives none.
    const entries = await workspace.core.store.files.list(root).catch(() => []);
    const names = entries.flatMap(({ kind, name }) => (kind === "file" && !name.startsWith(".") ? [name] : []));
    const paths = names
      .sort()
      .slice(0, MOST_FILES)
      .map((name) => join(root, name));
    files.push(...paths.filter((path) => agent.caller.policy.shows(path, "file")));
  }
  return { tools: listTools(agent), files };
}
