import { basename } from "node:path";
import ignore, { type Ignore } from "ignore";
import { expandHome } from "../../config/folders.js";
import { ancestorsOf, isWithin, prefixOf } from "../../store/paths.js";
import { pathFrom, type Root, withSlashes } from "./roots.js";

export type Access = "read" | "write";

/** Names, as regular expressions. One expression tests a path far sooner than a list of rules does. */
const SECRETS = [
  /\.env(?:\.(?!(?:[^/]*\.)?(?:example|sample|template)(?:\/|$))[^/]+)?/,
  /\.ssh|\.aws|\.gnupg|[._]netrc/,
  /id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?|ssh_host_\w+_key|[^/]+\.(?:pem|key|p12|pfx|ppk|jks|keystore)$/,
];
const LAUNCHERS = [
  /\.git|\.mcp\.json|claude_desktop_config\.json/,
  /\.cursor\/mcp\.json|\.vscode\/(?:mcp|tasks)\.json|\.claude\/settings[^/]*\.json/,
  /\.(?:bashrc|bash_(?:profile|login|logout|aliases)|profile|z(?:shrc|shenv|profile|login|logout)|(?:k|t?c)shrc|login)/,
  /\.config\/fish\/(?:config\.fish|conf\.d)|Microsoft\.PowerShell_profile\.ps1/,
];

const anyName = (names: RegExp[], flags: string): RegExp =>
  new RegExp(`/(${names.map((name) => name.source).join("|")})(?:/|$)`, flags);

/** `ignore` remembers every path that it is asked about, so it is replaced after this many. */
const MOST_REMEMBERED = 100_000;

/** The default deny rules and the configured ones, as they apply in one root. */
export class DenyRules {
  readonly root: Root;
  readonly #rules: string[];
  readonly #secrets: RegExp;
  readonly #launchers: RegExp;
  #configured: Ignore | undefined;
  #asked = 0;

  constructor(root: Root, rules: readonly string[]) {
    this.root = root;
    this.#rules = rules.flatMap((rule) => spellingsOf(rule, root));
    this.#secrets = anyName(SECRETS, root.foldsCase ? "i" : "");
    this.#launchers = anyName(LAUNCHERS, root.foldsCase ? "i" : "");
  }

  /** Why `path`, which is in this root, is denied, and how to allow it. */
  objection(path: string, access: Access, isFolder: boolean): string | undefined {
    if (this.#test(path, isFolder)?.ignored) {
      return 'matches a "deny" rule. The operator can lift it with a "!" rule in the configuration.';
    }
    const secret = this.#standing(this.#secrets, path, isFolder);
    if (secret) return `may hold secrets, so it is denied by default. ${howToAllow(secret)}`;
    const launcher = access === "write" && this.#standing(this.#launchers, path, isFolder);
    if (launcher) return `could run commands or widen an agent's reach, so it is read-only. ${howToAllow(launcher)}`;
    return undefined;
  }

  /** The name by which a default rule matches, unless a `!rule` lifts it there or further down. */
  #standing(names: RegExp, path: string, isFolder: boolean): string | undefined {
    const name = names.exec(withSlashes(path))?.[1];
    if (name === undefined) return undefined;
    const isLifted = [path, ...ancestorsOf(path)].some(
      (held) => names.test(withSlashes(held)) && this.#test(held, isFolder || held !== path)?.unignored,
    );
    return isLifted ? undefined : name;
  }

  #test(path: string, isFolder: boolean): ReturnType<Ignore["test"]> | undefined {
    if (this.#rules.length === 0) return undefined;
    const isInside = path !== this.root.path && isWithin(path, this.root.path);
    if (!this.#configured || ++this.#asked % MOST_REMEMBERED === 0) {
      this.#configured = ignore({ ignorecase: this.root.foldsCase, allowRelativePaths: true }).add(this.#rules);
    }
    const name = (isInside ? pathFrom(this.root.path, path) : basename(path)).normalize();
    const verdict = name ? this.#configured.test(isFolder ? `${name}/` : name) : undefined;
    // A root and the folders above it can be lifted by name, but no configured rule denies them.
    return isInside || verdict?.unignored ? verdict : undefined;
  }
}

function howToAllow(name: string): string {
  return `To allow it, the operator adds ${JSON.stringify(`!${name.includes("/") ? "**/" : ""}${name}`)} to "deny" in the configuration.`;
}

/** People also write `./name`, `~/name` and absolute paths, which mean nothing in a .gitignore. */
function spellingsOf(rule: string, root: Root): string[] {
  const sign = rule.startsWith("!") ? "!" : "";
  const pattern = rule.slice(sign.length).normalize().replace(/^\.\//, "/");
  const absolute = withSlashes(expandHome(pattern));
  const prefix = [root.given, root.path]
    .map((path) => withSlashes(prefixOf(path)))
    .find((start) => absolute.startsWith(start));
  return [sign + pattern, ...(prefix ? [`${sign}/${absolute.slice(prefix.length)}`] : [])];
}
