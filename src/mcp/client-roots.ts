import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import {
  CLIENT_CAPABILITIES_META_KEY,
  type ClientCapabilities,
  type InputRequiredResult,
  inputRequired,
  inputResponse,
  type Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import type { AgentHandle } from "../api/agent.js";
import type { ConversationOptions, WorkspaceHandle } from "../api/workspace.js";
import { messageOf } from "../errors.js";
import { folderOf } from "./root-uri.js";
import type { ServerParts } from "./server.js";

const ANSWER_MS = 10_000;
/** A client may not answer before it has the list of tools, which then names no roots. */
const LIST_WAIT_MS = 1000;

/** The protocol's own schema takes only `file://`, and would lose every root for the sake of one that is not. */
const ANY_ROOTS = z.looseObject({ roots: z.array(z.unknown()) });

export interface ClientRootsOptions extends ConversationOptions {
  /** The workspace without roots, which serves until the client names some. */
  rootless: WorkspaceHandle;
  open(roots: string[]): Promise<WorkspaceHandle>;
  agent: string | undefined;
  warn(message: string): void;
}

/** Serves one connection in the folders that its client names, for a server that was given none. */
export class ClientRoots implements ServerParts {
  readonly #options: ClientRootsOptions;
  readonly #closing: Promise<void>[] = [];
  #current: Promise<{ key: string | undefined; workspace: WorkspaceHandle; agent: AgentHandle }>;
  /** The request for the roots, until the client says that they have changed. */
  #asked: Promise<void> | undefined;
  /** The last request that got its answer. */
  #answered: Promise<void> | undefined;

  constructor(options: ClientRootsOptions) {
    this.#options = { conversation: randomUUID(), ...options };
    const { rootless: workspace, agent } = options;
    this.#current = Promise.resolve({ key: "", workspace, agent: workspace.agent(agent, this.#options) });
  }

  attach(server: Server): void {
    server.registerCapabilities({ tools: { listChanged: true } });
    server.setNotificationHandler("notifications/roots/list_changed", async () => {
      this.#asked = undefined;
      await this.#ask(server);
      // The tools' descriptions name the roots.
      await server.sendToolListChanged();
    });
  }

  async agent(server: Server): Promise<AgentHandle> {
    const asking = this.#ask(server);
    if (this.#asked !== this.#answered) await Promise.race([asking, sleep(LIST_WAIT_MS, undefined, { ref: false })]);
    return (await this.#current).agent;
  }

  /** Since 2026 a server cannot ask and is told of no change, so each call is sent back once, to come with the roots. */
  async beforeCall(server: Server, { mcpReq }: ServerContext): Promise<InputRequiredResult | undefined> {
    const envelope: Record<string, unknown> | undefined = mcpReq.envelope;
    const capabilities = envelope?.[CLIENT_CAPABILITIES_META_KEY] as ClientCapabilities | undefined;
    if (!capabilities) return void (await this.#ask(server));
    const answer = inputResponse(mcpReq.inputResponses, "roots");
    if (capabilities.roots && !mcpReq.inputResponses)
      return inputRequired({ inputRequests: { roots: inputRequired.listRoots() } });
    return void (await this.#moveTo(answer.kind === "roots" ? answer.roots : []));
  }

  /** Lets the calls under way finish. */
  async close(): Promise<void> {
    await (await this.#current).workspace.close();
    await Promise.all(this.#closing);
  }

  async #ask(server: Server): Promise<void> {
    if (!server.getClientCapabilities()?.roots) return;
    if (this.#asked) return this.#asked;
    const asked: Promise<void> = server.request({ method: "roots/list" }, ANY_ROOTS, { timeout: ANSWER_MS }).then(
      // An answer that a later change has overtaken is dropped.
      ({ roots }) => {
        if (this.#asked !== asked) return this.#asked;
        this.#answered = asked;
        return this.#moveTo(roots);
      },
      (error) => {
        this.#options.warn(`The client did not name its roots. ${messageOf(error)}`);
        if (this.#asked !== asked) return this.#asked;
        this.#asked = undefined;
        return this.#moveTo([]);
      },
    );
    this.#asked = asked;
    return asked;
  }

  async #moveTo(roots: unknown[]): Promise<void> {
    const { open, agent, warn } = this.#options;
    const uris = roots.map((root) => String((root as { uri?: unknown } | null)?.uri ?? root));
    const key = uris.join("\n");
    const before = this.#current;
    const moved = this.#current.then(async (old) => {
      if (old.key === key) return old;
      const workspace = await open(uris.flatMap((uri) => pathOf(uri, warn)));
      this.#closing.push(old.workspace.close());
      return { key, workspace, agent: workspace.agent(agent, this.#options) };
    });
    // If the new roots cannot be opened, the old ones must not go on serving.
    this.#current = moved.catch(async (error) => {
      warn(messageOf(error));
      this.#closing.push((await before).workspace.close());
      return { ...(await before), key: undefined };
    });
    await this.#current;
  }
}

function pathOf(uri: string, warn: (message: string) => void): string[] {
  const folder = folderOf(uri);
  if (folder === undefined) warn(`The client's root ${uri} is no folder on this machine. It is skipped.`);
  return folder === undefined ? [] : [folder];
}
