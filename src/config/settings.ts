import { dirname, resolve } from "node:path";
import { PinfoldError } from "../errors.js";
import { defaultStateFolder, expandHome } from "./folders.js";
import { describeIssues } from "./issues.js";
import { readJsonFile } from "./json-file.js";
import { filesNamedBy } from "./key-files.js";
import { fillPlaceholders } from "./placeholders.js";
import { type Config, type ConfigInput, configSchema } from "./schema.js";

/** Gives the master key: 32 bytes, raw or in base64. */
export type KeyCallback = () => string | Uint8Array | Promise<string | Uint8Array>;

/** The configuration as a workspace uses it: checked, with defaults, and with absolute paths. */
export interface Settings extends Config {
  state: string;
  /** Where relative paths start: the config file's folder, or the current one. */
  base: string;
  /** The operator's own files on this machine, which no agent may reach. */
  guarded: string[];
  /** The keys of `history` and `audit` that were given, such as `history.maxAge`. Only these replace stored limits. */
  givenLimits: string[];
  /** For a command that ends by itself, which gives the records no default limits. */
  oneOff?: boolean | undefined;
  /** What is doubtful in the config file, though it can be used. */
  warnings: string[];
  /** `limits.replyChars` was given, and so counts for more than what is known of a client. */
  setsReplyChars: boolean;
  /** An AI SDK model that a program gave in place of `model`. */
  ownModel?: object | undefined;
  /** What a program gave in place of `encryption.key`. */
  ownKey?: KeyCallback | undefined;
}

/** Checks the keys that a config file or a program gave. Relative paths start at `base`. */
export function toSettings(input: unknown, subject: string, base = process.cwd()): Settings {
  const filled = fillPlaceholders(input, subject);
  const { data: config, error } = configSchema.safeParse(filled);
  if (error) {
    throw new PinfoldError(
      "invalid",
      `${subject} cannot be used. ${describeIssues(error, configSchema, filled, "key")}`,
    );
  }
  const scripts = config.scripts.map((path) => resolvePath(path, base));
  return {
    ...config,
    roots: config.roots.map((root) => resolveRoot(root, config, base)),
    base,
    scripts,
    state: config.state ? resolvePath(config.state, base) : resolvePath(defaultStateFolder()),
    warnings: [],
    guarded: [...scripts, ...filesNamedBy(config.encryption?.keyCommand, base)],
    givenLimits: givenLimitsIn(filled as ConfigInput),
    setsReplyChars: Object(filled).limits?.replyChars !== undefined,
  };
}

function givenLimitsIn(input: ConfigInput): string[] {
  return (["history", "audit"] as const).flatMap((records) =>
    Object.entries(input[records] ?? {}).flatMap(([key, value]) => (value === undefined ? [] : `${records}.${key}`)),
  );
}

export async function readSettings(configFile: string): Promise<Settings> {
  const path = resolvePath(configFile);
  const subject = `The config file ${path}`;
  const warnings: string[] = [];
  const earlierDenials: string[] = [];
  const input = await readJsonFile(path, subject, (key, hidden) => {
    // To drop a list of denials would open what it closed. To join any other could open more than was meant.
    const isJoined = key === "deny" && Array.isArray(hidden);
    if (isJoined) earlierDenials.push(...hidden.filter((rule) => typeof rule === "string"));
    warnings.push(
      `${subject} has the key "${key}" twice. ${isJoined ? "Both lists apply" : "Only the last counts"}. Make them one.`,
    );
  });
  const settings = toSettings(input, subject, dirname(path));
  const deny = [...fillPlaceholders(earlierDenials, subject), ...settings.deny];
  return { ...settings, deny, warnings, guarded: [...settings.guarded, path] };
}

export function resolvePath(path: string, base = process.cwd()): string {
  return resolve(base, expandHome(path));
}

/** A root in a database must mean the same on every machine, so there it does not depend on a local folder. */
export function resolveRoot(root: string, { store }: Pick<Config, "store">, base?: string): string {
  return store ? resolve("/", root) : resolvePath(root, base);
}
