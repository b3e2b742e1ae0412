import type { Config } from "./schema.js";

const MASK = "***";
const VARIABLES = ["GOOGLE_API_KEY", "BRAVE_API_KEY", "OPENAI_API_KEY", "ANTHROPIC_API_KEY", "SLACK_WEBHOOK_URL"];

/** The keys, tokens and passwords that must appear in no output. */
export class Secrets {
  /** Longest first, so that a secret that holds another is masked whole. */
  #spellings: string[] = [];

  constructor({ agents = {}, model, encryption, store }: Config) {
    const password = store && URL.canParse(store) ? new URL(store).password : undefined;
    this.add(...VARIABLES.map((name) => process.env[name]), ...Object.values(agents).map((agent) => agent.token));
    this.add(model?.apiKey, encryption?.key, ...(encryption?.oldKeys ?? []), password);
  }

  add(...secrets: (string | undefined)[]): void {
    const added = secrets.flatMap((secret) =>
      secret ? [secret, encodeURIComponent(secret), JSON.stringify(secret).slice(1, -1)] : [],
    );
    this.#spellings = [...new Set([...this.#spellings, ...added])].sort((a, b) => b.length - a.length);
  }

  mask(text: string): string {
    return this.#spellings.reduce((masked, spelling) => masked.replaceAll(spelling, MASK), text);
  }

  /** A JSON value with each of its strings masked. */
  maskValue<T>(value: T): T {
    if (typeof value === "string") return this.mask(value) as T;
    if (Array.isArray(value)) return value.map((item) => this.maskValue(item)) as T;
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [this.mask(key), this.maskValue(item)])) as T;
  }
}
