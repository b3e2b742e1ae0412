import { denied, PinfoldError } from "../../errors.js";
import { type HostRule, matchesRule, parseHostRule } from "./hosts.js";

export interface PolicySettings {
  mode: "strict" | "allowlist" | "blocked";
  allow: readonly string[];
}

/** The names under which the user wrote the settings, for the messages. */
export type PolicyKeys = Record<keyof PolicySettings, string>;

/** Which hosts may be asked for. It judges the URL alone; the guard goes on to the addresses. */
export class NetworkPolicy {
  readonly #mode: PolicySettings["mode"];
  readonly #rules: HostRule[];
  readonly #keys: PolicyKeys;

  constructor({ mode, allow }: PolicySettings, keys: PolicyKeys = { mode: "network.mode", allow: "network.allow" }) {
    this.#mode = mode;
    this.#keys = keys;
    this.#rules = allow.map((text) => {
      const rule = parseHostRule(text);
      if (rule) return rule;
      const forms = "example.com, example.com:8080 or *.example.com, with no scheme and no path";
      throw new PinfoldError("invalid", `${keys.allow}: "${text}" is not a host. Write it as ${forms}.`);
    });
  }

  check(url: URL): void {
    const { mode, allow } = this.#keys;
    if (this.#mode === "blocked") {
      throw denied(`${mode} is "blocked", so no host can be reached. The user can change it.`);
    }
    if (this.#mode === "allowlist" && !this.#rules.some((rule) => matchesRule(url, rule))) {
      throw denied(`${mode} is "allowlist", and ${url.host} is not in ${allow}. The user can add it there.`);
    }
  }

  /** Whether the user named this very host, and so vouches for it. A wildcard does not. */
  names(url: URL): boolean {
    return this.#rules.some((rule) => !rule.wildcard && matchesRule(url, rule));
  }
}
