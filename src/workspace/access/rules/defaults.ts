// What is denied without being asked. Each name holds at any depth, and for all that is in it.
import { homedir } from "node:os";
import { CLIENTS } from "../../../clients/index.js";
import { keyOf } from "../../../store/names.js";
import { expandBraces } from "../../../text/patterns/braces.js";
import { escapeRegExp } from "../../../text/patterns/wildcards.js";

/** Neither read nor written. */
const SECRETS = [
  // Keys
  ".{ssh,gnupg,password-store} .local/share/keyrings Library/Keychains",
  // Git and its hosts
  "{.,_}netrc .git-credentials .config/{git/credentials,gh/hosts.yml,hub,glab-cli/config.yml}",
  // Databases
  ".pgpass pgpass.conf .pg_service.conf .{my,mylogin}.cnf .dbt/profiles.yml .databrickscfg",
  // Package managers
  ".npmrc .yarnrc.yml .pypirc .cargo/credentials{,.toml} .gem/credentials .m2/settings{,-security}.xml",
  ".gradle/gradle.properties {.,.config/}composer/auth.json .config/pypoetry/auth.toml .nuget/NuGet/NuGet.Config",
  ".cache/huggingface/{token,stored_tokens}",
  // Clusters and clouds
  ".kube/config .docker/config.json .dockercfg .config/{containers/auth.json,gcloud,rclone/rclone.conf}",
  ".{aws,oci,s3cfg,boto,vault-token,terraformrc} .terraform.d/credentials.tfrc.json",
  ".azure/{accessTokens.json,msal_token_cache.*,service_principal_entries.*}",
  // Agent clients
  ".claude.json{,.backup*} .claude/.credentials.json .codex/{auth,.credentials}.json",
  ".gemini/{oauth_creds,mcp-oauth-tokens}.json .local/share/opencode/{,mcp-}auth.json",
  ".config/{github-copilot,cursor/auth.json}",
];

/** Secrets that no plain name describes. Those that end in `$` are files: a folder of such a name is open. */
const SECRET_PATTERNS = [
  /\.env(?:\.(?!(?:[^/]*\.)?(?:example|sample|template)(?:\/|$))[^/]+)?/,
  /id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?|ssh_host_\w+_key/,
  /[^/]+\.(?:pem|key|p12|pfx|ppk|jks|keystore|kubeconfig)$/,
];

/** Read, but not written: through these an agent could run commands, or switch its guards off. */
const LAUNCHERS = [
  // Git
  ".git .gitconfig .config/git/config",
  // Agent clients, besides the files that `CLIENTS` names
  ".claude/{settings*.json,hooks,plugins} .gemini/{trustedFolders.json,hooks,policies,extensions} .codex/{hooks,rules}",
  ".cursor/{hooks,cli.json,cli-config.json} {.,.config/}opencode/{plugin,tool}{,s}",
  "claude_desktop_config.json Code/User/mcp.json",
  // Shells
  ".{bashrc,bash_{profile,login,logout,aliases},profile,z{shrc,shenv,profile,login,logout},{k,c,tc}shrc,login}",
  ".config/fish/{config.fish,conf.d} Microsoft.{PowerShell,VSCode}_profile.ps1",
  "{{,Windows}PowerShell,.config/powershell}/profile.ps1",
];

export interface Defaults {
  /** Each finds the name by which a path with forward slashes is denied. */
  secrets: RegExp;
  launchers: RegExp;
  /** The folders on the way to such a name, like `.config` and `.config/fish`. */
  holders: RegExp;
}

const namesIn = (lines: string[]): string[] => lines.flatMap((line) => line.split(" ")).flatMap(expandBraces);
const sourceOf = (name: string): string => name.split("*").map(escapeRegExp).join("[^/]*");
const holdersOf = (name: string): string[] => Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index));

/** The user's own are taken from the home folder, unless a variable such as `CODEX_HOME` has put them elsewhere. */
function clientFiles(): string[] {
  const home = `${keyOf(homedir(), false)}/`;
  const paths = CLIENTS.flatMap(({ settings, otherSettings = [] }) => [
    ...settings.flatMap(({ project = [], user }) => [...project, ...user]),
    ...otherSettings,
  ]);
  const names = paths
    .map((path) => keyOf(path, false))
    .map((key) => (key.startsWith(home) ? key.slice(home.length) : key));
  return [...new Set(names.map((name) => name.replace(/^(?:~|[a-z]:)?\//i, "")))];
}

/** One expression tests a path far sooner than a list of rules does. */
function compile(flags: string): Defaults {
  const [secrets, launchers] = [namesIn(SECRETS), [...namesIn(LAUNCHERS), ...clientFiles()]];
  const anyOf = (sources: string[], end = "(?:/|$)"): RegExp => new RegExp(`/(${sources.join("|")})${end}`, flags);
  // A link to a folder named Library or Code is too common to be suspected.
  const holders = new Set([...secrets, ...launchers].filter((name) => name.startsWith(".")).flatMap(holdersOf));
  return {
    secrets: anyOf([...secrets.map(sourceOf), ...SECRET_PATTERNS.map((pattern) => pattern.source)]),
    launchers: anyOf(launchers.map(sourceOf)),
    holders: anyOf([...holders].map(sourceOf), "$"),
  };
}

const compiled: Record<string, Defaults> = {};

export function defaultsFor(foldsCase: boolean): Defaults {
  const flags = foldsCase ? "i" : "";
  compiled[flags] ??= compile(flags);
  return compiled[flags];
}
