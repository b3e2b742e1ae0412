import { once } from "node:events";
import { DEFAULT_AGENT, type WorkspaceHandle } from "../../api/workspace.js";
import { consoleRoutes } from "../../console/index.js";
import { PinfoldError } from "../../errors.js";
import type { NodeParts } from "../../mcp/http/endpoint.js";
import { isLoopback } from "../../mcp/http/hosts.js";
import { listen } from "../../mcp/http/listen.js";
import { createSite } from "../../mcp/http/site.js";
import { type Credential, configuredTokens, newToken } from "../../mcp/http/tokens.js";
import { harmless, note, onInterrupt, paint } from "../terminal.js";
import type { Address } from "./address.js";

/** The part of a server that agents use. */
export interface McpPart {
  credentials: readonly Credential[];
  answer(request: Request, node: NodeParts): Promise<Response>;
  close(): Promise<void>;
  /** What to say at the start about connecting to `url`. */
  advice(url: string): string[];
}

/** Serves the console, and `mcp` beside it, until the process is asked to end. */
export async function runSite(
  workspace: WorkspaceHandle,
  address: Address,
  agent?: string,
  mcp?: McpPart,
): Promise<void> {
  const { settings, secrets } = workspace.core;
  const given = process.env.PINFOLD_CONSOLE_TOKEN || settings.http.consoleToken;
  const token = given ?? newToken();
  const credentials = mcp?.credentials ?? configuredTokens(settings);
  const [sharer] = credentials.find(([, theirs]) => theirs === token) ?? [];
  if (sharer) throw new PinfoldError("invalid", `The agent "${sharer}" has the console's token. Give each its own.`);
  secrets.add(token, ...credentials.map(([, theirs]) => theirs));

  const firstAgent = workspace.agent(agent ?? Object.keys(settings.agents ?? {})[0] ?? DEFAULT_AGENT).name;
  const site = createSite(workspace, address.host);
  if (mcp) site.all("/mcp", (c) => mcp.answer(c.req.raw, c.env as NodeParts));
  site.route("/", await consoleRoutes(workspace, token, { firstAgent, servesMcp: mcp !== undefined }));

  const stopped = once(onInterrupt(), "abort");
  const { url, close } = await listen(site.fetch, address.host, address.port);
  const link = (text: string): string => paint("cyan", text, process.stderr);
  const lines = [
    `Pinfold serves ${harmless(workspace.roots.join(", "))}`,
    ...(mcp ? [`  MCP      ${link(`${url}/mcp`)}`] : []),
    `  Console  ${link(given ? `${url}/` : `${url}/#token=${token}`)}`,
    ...(isLoopback(address.host)
      ? []
      : ["", "Other machines can connect, and nothing is encrypted. Put a TLS proxy in front."]),
    ...(mcp?.advice(`${url}/mcp`) ?? []),
  ];
  note(lines.join("\n"));
  await stopped;
  await close(async () => mcp?.close());
}
