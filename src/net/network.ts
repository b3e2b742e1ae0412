import dns from "node:dns/promises";
import { isSameServer } from "./guard/hosts.js";
import type { Guard } from "./guard/index.js";
import { NetworkPolicy, type PolicySettings } from "./guard/policy.js";
import type { HttpRequest, HttpResponse } from "./messages.js";
import type { Surroundings } from "./route.js";

async function resolve(name: string): Promise<string[]> {
  return (await dns.lookup(name, { all: true })).map(({ address }) => address);
}

/** The only door to the network. It holds no connections, and loads the HTTP client on first use. */
export class Network {
  readonly policy: NetworkPolicy;
  readonly #surroundings: Surroundings;

  constructor(settings: PolicySettings, surroundings: Partial<Surroundings> = {}) {
    this.policy = new NetworkPolicy(settings);
    this.#surroundings = { resolve, env: process.env, ...surroundings };
  }

  /** For a URL that a model or a script chose. It and every redirect must pass the guard. */
  async fetch(url: URL, options: HttpRequest & Pick<Guard, "narrower">): Promise<HttpResponse> {
    const [{ request }, { admit }] = await Promise.all([import("./request.js"), import("./guard/index.js")]);
    const guard = { policy: this.policy, narrower: options.narrower };
    return request(url, options, (next) => admit(next, guard, this.#surroundings));
  }

  /** For an endpoint that the operator configured. It may be private, so no redirect leads away from it. */
  async callEndpoint(url: URL, options: Omit<HttpRequest, "follows">): Promise<HttpResponse> {
    const [{ request }, { findRoute }] = await Promise.all([import("./request.js"), import("./route.js")]);
    return request(url, { ...options, follows: isSameServer }, (next) => findRoute(next, this.#surroundings));
  }
}
