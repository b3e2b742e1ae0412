import { DEFAULT_AGENT, type WorkspaceHandle } from "../../api/workspace.js";
import { Endpoint } from "../../mcp/http/endpoint.js";
import { type Credential, configuredTokens, newToken, Tokens } from "../../mcp/http/tokens.js";
import { complain, harmless } from "../terminal.js";
import type { Address } from "./address.js";
import { runSite } from "./site.js";

const SHORT_TOKEN = 12;

export function serveHttp(workspace: WorkspaceHandle, address: Address, agent?: string): Promise<void> {
  const { settings } = workspace.core;
  const { PINFOLD_TOKEN } = process.env;
  const given = configuredTokens(settings);
  if (PINFOLD_TOKEN) given.push([workspace.agent(agent).name, PINFOLD_TOKEN]);
  const made = agentsWithoutToken(workspace, given, agent).map((name): Credential => [name, newToken()]);
  for (const [name, token] of given) {
    if (token.length >= SHORT_TOKEN) continue;
    complain(
      `The token of "${name}" is short: it can be guessed, and the log masks it wherever those characters occur.`,
    );
  }

  const credentials = [...given, ...made];
  const tokens = new Tokens(credentials);
  const endpoint = new Endpoint(workspace, (request) => tokens.senderOf(request));
  return runSite(workspace, address, agent, {
    credentials,
    answer: (request, node) => endpoint.answer(request, node),
    close: () => endpoint.close(),
    advice: (url) => made.flatMap((credential) => clientSettings(url, credential)),
  });
}

/** Someone must be able to connect: the agent that was named, or else every one if none has a token. */
function agentsWithoutToken(workspace: WorkspaceHandle, given: Credential[], agent: string | undefined): string[] {
  if (agent !== undefined) {
    const { name } = workspace.agent(agent);
    return given.some(([owner]) => owner === name) ? [] : [name];
  }
  if (given.length > 0) return [];
  const { agents } = workspace.core.settings;
  return agents ? Object.keys(agents) : [DEFAULT_AGENT];
}

/** The one place where a new token is shown. A token that the operator gave never is. */
function clientSettings(url: string, [agent, token]: Credential): string[] {
  const pinfold = { type: "http", url, headers: { Authorization: `Bearer ${token}` } };
  return [
    "",
    `Paste this into an MCP client's settings to connect as "${harmless(agent)}". The token lasts until the server stops.`,
    JSON.stringify({ mcpServers: { pinfold } }, null, 2),
  ];
}
