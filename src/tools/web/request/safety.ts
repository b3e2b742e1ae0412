import type { Config } from "../../../config/schema.js";
import { messageOf, PinfoldError } from "../../../errors.js";
import { hostOf } from "../../../net/guard/hosts.js";
import type { Network } from "../../../net/network.js";
import { Cache, type Sized } from "../cache.js";

const LIMITS = { timeout: { value: 3000 }, maxBytes: { value: 1 << 16 } };
const MAX_HOSTS = 1000;
/** Behind a proxy the guard cannot resolve every name, but these are private by their form. */
const PRIVATE_NAME = /^[^.:]+$|\.(internal|local|localdomain|lan|corp|home|home\.arpa|intranet)$/;

/** Asks an outside service whether a host is fit to fetch from. */
export class SafetyCheck {
  readonly #network: Network;
  readonly #settings: Config["web"];
  readonly #verdicts = new Cache(MAX_HOSTS);

  constructor(network: Network, settings: Config["web"]) {
    this.#network = network;
    this.#settings = settings;
  }

  /** For a URL that the guard has admitted. `shown` is how the refusal spells it. */
  async approve(url: URL, shown: string, signal: AbortSignal): Promise<void> {
    const host = hostOf(url);
    if (!this.#settings.domainSafetyCheck || this.#network.policy.names(url) || PRIVATE_NAME.test(host)) return;
    const refuse = (reason: string): PinfoldError =>
      new PinfoldError("denied", `Domain safety check failed for URL '${shown}': ${reason}`, { verbatim: true });

    const { safe } = await this.#verdicts
      .get(host, signal, (shared) => this.#ask(host, shared))
      .catch((error: unknown) => {
        if (signal.aborted) throw error;
        if (this.#settings.failOpenOnSafetyCheckError) return { safe: true };
        const advice = "Try again later, or the user can set web.failOpenOnSafetyCheckError.";
        throw refuse(`The check itself failed. ${messageOf(error)} ${advice}`);
      });
    if (!safe) throw refuse("The domain is not safe to fetch content from.");
  }

  close(): void {
    this.#verdicts.close();
  }

  async #ask(host: string, signal: AbortSignal): Promise<Sized & { safe: boolean }> {
    const url = new URL(this.#settings.safetyUrl);
    url.searchParams.set("domain", host);
    const { ok, status, body } = await this.#network.callEndpoint(url, { ...LIMITS, signal });
    if (!ok) throw new PinfoldError("network", `${url.host} answered HTTP ${status}.`);
    try {
      return { safe: JSON.parse(body.toString())?.can_fetch === true, bytes: host.length };
    } catch {
      throw new PinfoldError("network", `${url.host} did not answer in JSON.`);
    }
  }
}
