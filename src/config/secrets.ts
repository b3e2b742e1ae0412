import { unescape as percentDecode } from "node:querystring";
import type { Config } from "./schema.js";
import { patternFor } from "./spellings.js";

const MASK = "***";
const KEY_VARIABLES = ["GOOGLE_API_KEY", "BRAVE_API_KEY", "OPENAI_API_KEY", "ANTHROPIC_API_KEY", "PGPASSWORD"];
const PROXY_VARIABLES = ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"].flatMap((name) => [name, name.toLowerCase()]);
const URL_VARIABLES = ["SEARXNG_URL", "OPENAI_BASE_URL", "ANTHROPIC_BASE_URL", ...PROXY_VARIABLES];
const SECRET_PARAMETER = /key|token|secret|passw|signature/i;
/** A shorter end of a webhook's path is a word such as "hook", and not its token. */
const TOKEN_CHARS = 8;

/** The keys, tokens and passwords that must appear in no output. */
export class Secrets {
  readonly #patterns = new Map<string, RegExp>();

  constructor({ agents = {}, model, encryption, store, services = {}, web }: Partial<Config>) {
    const urls = [store, model?.baseUrl, web?.safetyUrl, ...Object.values(services).map((service) => service?.baseUrl)];
    this.add(...Object.values(agents).map((agent) => agent.token), ...urls.flatMap(secretsInUrl));
    this.add(model?.apiKey, encryption?.key, ...(encryption?.oldKeys ?? []));
    this.addEnvironment();
  }

  /** A secret is known without the spaces around it, because that is how it is sent. */
  add(...secrets: (string | undefined)[]): void {
    for (const secret of secrets.map((text) => text?.trim())) {
      if (secret && !this.#patterns.has(secret)) this.#patterns.set(secret, patternFor(secret));
    }
  }

  addEnvironment(): void {
    const { env } = process;
    this.add(...KEY_VARIABLES.map((name) => env[name]), ...URL_VARIABLES.flatMap((name) => secretsInUrl(env[name])));
    this.add(env.SLACK_WEBHOOK_URL, ...secretsInWebhook(env.SLACK_WEBHOOK_URL));
  }

  /** Secrets that overlap or hold each other get one mask, so that no part of either is left. */
  mask(text: string): string {
    // `matchAll` copies its pattern, and a server masks every audit entry against each agent's token.
    const present = [...this.#patterns.values()].filter((pattern) => text.search(pattern) >= 0);
    const found = present.flatMap((pattern) => [...text.matchAll(pattern)]);
    let masked = "";
    let end = 0;
    for (const { 0: spelling, index } of found.sort((a, b) => a.index - b.index)) {
      if (index >= end) masked += text.slice(end, index) + MASK;
      end = Math.max(end, index + spelling.length);
    }
    return masked + text.slice(end);
  }

  /** How much of a text that is still growing can be masked by itself: up to a character that no secret can span. */
  settledLength(text: string): number {
    const secrets = [...this.#patterns.keys()].join("");
    // Encodings spell a secret in printable ASCII.
    const last = [...text.matchAll(/[^!-~\p{Cs}]/gu)].findLast(([character]) => !secrets.includes(character));
    return last ? last.index + last[0].length : 0;
  }

  /** A JSON value with each of its strings masked. */
  maskValue<T>(value: T): T {
    if (typeof value === "string") return this.mask(value) as T;
    if (Array.isArray(value)) return value.map((item) => this.maskValue(item)) as T;
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [this.mask(key), this.maskValue(item)])) as T;
  }
}

function secretsInUrl(text: string | undefined): string[] {
  if (!text || !URL.canParse(text)) return [];
  const { username, password, searchParams } = new URL(text);
  const basic = password && Buffer.from(percentDecode(`${username}:${password}`)).toString("base64");
  const parameters = [...searchParams].filter(([name]) => SECRET_PARAMETER.test(name));
  return [percentDecode(password), basic, ...parameters.map(([, value]) => value)];
}

/** A server that quotes the request shows the path without the host. */
function secretsInWebhook(text: string | undefined): string[] {
  if (!text || !URL.canParse(text)) return [];
  const path = percentDecode(new URL(text).pathname);
  const token = path.split("/").findLast(Boolean) ?? "";
  return [...secretsInUrl(text), ...(token.length >= TOKEN_CHARS ? [path, token] : [])];
}
