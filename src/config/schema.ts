import * as z from "zod";
import { formatSize, parseDuration, parseSize } from "../text/quantities.js";
import { RECORD_DEFAULTS } from "./record.js";

function quantity(parse: (text: string) => number | undefined, hint: string): z.ZodType<number, string | number> {
  return z.union([z.string(), z.number()], hint).transform((value, context) => {
    const amount = typeof value === "number" ? value : parse(value);
    if (amount !== undefined && amount >= 0) return amount;
    context.addIssue({ code: "custom", message: hint });
    return z.NEVER;
  });
}

const size = quantity(parseSize, 'expected a size such as "10MB", or a number of bytes');
const duration = quantity(parseDuration, 'expected a time such as "30s" or "30d", or a number of milliseconds');
const names = z.array(z.string().min(1));
const httpUrl = z.url({ protocol: /^https?$/, error: "expected an http or https URL" });

const agent = z.strictObject({
  read: names.default([]).describe("Globs of what the agent may read, from each root or absolute."),
  write: names.default([]).describe("Globs of what the agent may change."),
  execute: z.boolean().default(false).describe("Whether the agent may change executable files."),
  tools: names.optional().describe("The agent's presets and tools, in place of `tools`."),
  token: z.string().min(1).optional().describe("The bearer token that picks this agent over HTTP."),
  quota: size.optional().describe("The most bytes in the files that this agent changed last."),
});

const limits = z.strictObject({
  quota: size.optional().describe("The most bytes under the roots. A change that shrinks is always allowed."),
  writesPerMinute: z.int().min(0).default(120).describe("For one agent and one file, Append aside. 0 is off."),
  rotateAt: size.optional().describe("Append rotates a file that would grow past this size."),
  rotateKeep: z.int().min(1).default(5).describe("How many rotated files are kept."),
  replyChars: z
    .int()
    .min(500)
    .default(100_000)
    .describe(
      "The longest reply that a model gets; at least 500. Unless it is set, a client that cuts replies gets less.",
    ),
  maxFileSize: size.prefault("256MB").describe("The largest file that is edited, sorted or loaded whole."),
  callTimeout: duration.prefault("10m").describe("The deadline of every call."),
  lockTimeout: duration.prefault("10s").describe("How long each of three attempts waits for a file's lock."),
  scriptTimeout: duration.prefault("30s").describe("How long a script tool may run."),
});

const history = z.strictObject({
  maxSize: size.prefault("1GB").describe("The most content that history keeps for these roots."),
  maxAge: duration.prefault("30d").describe("How long a change can be undone."),
});

const audit = z.strictObject({
  maxSize: size.prefault("256MB").describe("The size of the audit log for these roots."),
  maxAge: duration.prefault("90d").describe("How long an audit entry is kept."),
});

const spelt = (bytes: number): string => formatSize(bytes).replace(" ", "");

const record = z.strictObject({
  exclude: names.default([]).describe("More files and folders to leave out of recording, as in .gitignore."),
  include: names.default([]).describe("What is recorded although it is ignored, excluded or too large."),
  maxFileSize: size.prefault(spelt(RECORD_DEFAULTS.maxFileSize)).describe("A larger file is not recorded."),
  maxFiles: z.int().min(1).default(RECORD_DEFAULTS.maxFiles).describe("A root with more files to record is refused."),
  maxSize: size.prefault(spelt(RECORD_DEFAULTS.maxSize)).describe("A root with more bytes to record is refused."),
  allowHome: z.boolean().default(RECORD_DEFAULTS.allowHome).describe("Whether a home folder may be recorded."),
  labels: z
    .boolean()
    .default(RECORD_DEFAULTS.labels)
    .describe("Keep each command line and each prompt's first line, with secrets masked."),
});

const network = z.strictObject({
  mode: z
    .enum(["strict", "allowlist", "blocked"])
    .default("strict")
    .describe("Any public host, only the hosts in `allow`, or none."),
  allow: names.default([]).describe("`host`, `host:port` or `*.suffix`. Only an exact name opens a private address."),
});

const web = z.strictObject({
  maxContentLength: z.int().min(1).default(100_000).describe("The most characters of a page in one reply."),
  maxCacheSize: z.int().min(0).default(100).describe("How many pages and answers are cached, for 15 minutes."),
  maxRetries: z.int().min(0).default(2).describe("Retries after a network error or a 5xx."),
  maxBytes: size.prefault("20MB").describe("The largest body, after decompression."),
  timeout: duration.prefault("30s").describe("The deadline of a request, headers and body together."),
  domainSafetyCheck: z.boolean().default(true).describe("Ask `safetyUrl` about each host before fetching from it."),
  failOpenOnSafetyCheckError: z.boolean().default(true).describe("Fetch anyway when that check itself fails."),
  safetyUrl: httpUrl
    .default("https://claude.ai/api/web/domain_info")
    .describe("The service behind that check. It learns the host names."),
});

const http = z.strictObject({
  hosts: names.default([]).describe("More host names by which clients reach the server, such as a load balancer's."),
  maxBodySize: size.prefault("64MB").describe("The largest request."),
  maxCalls: z.int().min(1).default(256).describe("How many calls one agent may have under way."),
  consoleToken: z.string().min(1).optional().describe("The operator's token. Without it, each start makes a new one."),
});

const model = z.strictObject({
  provider: z.enum(["openai", "anthropic", "openai-compatible"]).describe("Whose wire format the model speaks."),
  name: z.string().min(1).describe("The model's name."),
  baseUrl: httpUrl.optional().describe("The API's address, if it is not the provider's own."),
  apiKey: z.string().optional().describe("The key, if it is not in the provider's usual variable."),
});

const service = z.strictObject({ baseUrl: httpUrl.optional().describe("In place of the real service's address.") });

const encryption = z.strictObject({
  key: z.string().optional().describe("The master key: 32 bytes in base64."),
  keyCommand: z.union([z.string(), names]).optional().describe("A command that prints the key, such as a KMS client."),
  oldKeys: z.array(z.string()).default([]).describe("Earlier keys, which still open what they encrypted."),
});

/** The keys of the config file. `openWorkspace` takes the same ones. */
export const configSchema = z.strictObject({
  $schema: z.string().optional(),
  roots: names.default([]).describe("The folders that agents may reach."),
  tools: names.default(["files"]).describe("Presets and single tools."),
  deny: names.default([]).describe("More paths to deny, as in .gitignore. `!rule` lifts a rule."),
  scripts: names.default([]).describe("JSON files of script tools."),
  readOnly: z.boolean().default(false).describe("Refuse every change, and hide the tools that make one."),
  state: z.string().min(1).optional().describe("The state folder, in place of `PINFOLD_STATE` or the system's own."),
  agents: z.record(z.string().min(1), agent).optional().describe("Once agents are listed, other names are refused."),
  limits: limits.prefault({}),
  history: history.prefault({}),
  audit: audit.prefault({}),
  record: record.prefault({}),
  validate: z.enum(["warn", "reject", "off"]).default("warn").describe("What a new syntax error in a file does."),
  network: network.prefault({}),
  web: web.prefault({}),
  http: http.prefault({}),
  model: model.optional().describe("The model for WebFetch's prompts and for `pinfold run`."),
  services: z
    .strictObject({ weather: service, google: service, brave: service, openai: service })
    .partial()
    .default({}),
  encryption: encryption.optional().describe("Encrypts files and history at rest."),
  store: z
    .string()
    .regex(/^postgres(ql)?:\/\//, "expected a postgres:// URL")
    .optional()
    .describe("A `postgres://` URL. Roots are then paths inside that store. The default is the disk."),
});

/** The config file, as written. */
export type ConfigInput = z.input<typeof configSchema>;

/** The config file with its defaults filled in: sizes in bytes, times in milliseconds. */
export type Config = z.output<typeof configSchema>;
