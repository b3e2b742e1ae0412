// What is denied without being asked. Each name holds at any depth, and for all that is in it. They are spelt out,
// since expanding braces would add milliseconds to every start.

import { homedir } from "node:os";
import { CLIENTS } from "../../../clients/index.js";
import { keyOf } from "../../../store/names.js";
import { escapeRegExp } from "../../../text/patterns/wildcards.js";

/** Neither read nor written. */
const SECRETS = [
  // Keys
  ".ssh .gnupg .password-store .local/share/keyrings Library/Keychains .config/sops/age",
  // Git and its hosts
  ".netrc _netrc .git-credentials .config/git/credentials .config/gh/hosts.yml .config/hub",
  ".config/glab-cli/config.yml",
  // Databases
  ".pgpass pgpass.conf .pg_service.conf .my.cnf .mylogin.cnf .dbt/profiles.yml .databrickscfg",
  // Package managers
  ".npmrc .yarnrc.yml .pypirc .cargo/credentials .cargo/credentials.toml .gem/credentials .m2/settings.xml",
  ".m2/settings-security.xml .gradle/gradle.properties .composer/auth.json .config/composer/auth.json",
  ".config/pypoetry/auth.toml .nuget/NuGet/NuGet.Config .cache/huggingface/token .cache/huggingface/stored_tokens",
  // Clusters and clouds
  ".kube/config .docker/config.json .dockercfg .config/containers/auth.json .config/gcloud .config/rclone/rclone.conf",
  ".aws .oci .s3cfg .boto .vault-token .terraformrc .terraform.d/credentials.tfrc.json .azure/accessTokens.json",
  ".config/helm/registry/config.json .talos/config .config/doctl/config.yaml .pulumi/credentials.json .fly/config.yml",
  ".azure/msal_token_cache.* .azure/service_principal_entries.*",
  // Agent clients
  ".claude.json .claude.json.backup* .claude/.credentials.json .codex/auth.json .codex/.credentials.json",
  ".gemini/oauth_creds.json .gemini/mcp-oauth-tokens.json .local/share/opencode/auth.json",
  ".local/share/opencode/mcp-auth.json .config/github-copilot .config/cursor/auth.json",
];

/** Secrets that no plain name describes. Those that end in `$` are files: a folder of such a name is open. */
const SECRET_PATTERNS = [
  /\.env(?:\.(?!(?:[^/]*\.)?(?:example|sample|template)(?:\/|$))[^/]+)?/,
  /id_(?:rsa|dsa|ecdsa|ed25519)(?:_sk)?|ssh_host_\w+_key/,
  /id_(?:rsa|dsa|ecdsa|ed25519)(?:[_-][\w-]+|\.bak|\.old)$/,
  /[^/]+\.(?:pem|key|p12|pfx|ppk|jks|keystore|kubeconfig)$/,
];

/** Read, but not written: through these an agent could run commands, or switch its guards off. */
const LAUNCHERS = [
  // Git
  ".git .gitconfig .config/git/config",
  // Agent clients, besides the files that `CLIENTS` names
  ".claude/settings*.json .claude/hooks .claude/plugins .gemini/trustedFolders.json .gemini/hooks .gemini/policies",
  ".gemini/extensions .codex/hooks .codex/rules .cursor/hooks .cursor/cli.json .cursor/cli-config.json",
  ".opencode/plugin .opencode/plugins .opencode/tool .opencode/tools .config/opencode/plugin .config/opencode/plugins",
  ".config/opencode/tool .config/opencode/tools claude_desktop_config.json Code/User/mcp.json",
  // Shells
  ".bashrc .bash_profile .bash_login .bash_logout .bash_aliases .profile .zshrc .zshenv .zprofile .zlogin .zlogout",
  ".kshrc .cshrc .tcshrc .login .config/fish/config.fish .config/fish/conf.d Microsoft.PowerShell_profile.ps1",
  ".bashrc.d .config/fish/functions .config/nushell/config.nu .config/nushell/env.nu .xonshrc .xprofile",
  "Microsoft.VSCode_profile.ps1 PowerShell/profile.ps1 WindowsPowerShell/profile.ps1 .config/powershell/profile.ps1",
];

export interface Defaults {
  /** Each finds the name by which a path with forward slashes is denied. */
  secrets: RegExp;
  launchers: RegExp;
  /** The folders on the way to such a name, like `.config` and `.config/fish`. */
  holders: RegExp;
}

const namesIn = (lines: string[]): string[] => lines.join(" ").split(" ");
const sourceOf = (names: string[]): string =>
  escapeRegExp(names.join("\0")).replaceAll("\\*", "[^/]*").replaceAll("\0", "|");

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
  const holders = new Set<string>();
  // A link to a folder named Library or Code is too common to be suspected.
  for (const name of [...secrets, ...launchers].filter((name) => name.startsWith("."))) {
    for (let end = name.indexOf("/"); end !== -1; end = name.indexOf("/", end + 1)) holders.add(name.slice(0, end));
  }
  return {
    secrets: anyOf([sourceOf(secrets), ...SECRET_PATTERNS.map((pattern) => pattern.source)]),
    launchers: anyOf([sourceOf(launchers)]),
    holders: anyOf([sourceOf([...holders])], "$"),
  };
}

const compiled: Record<string, Defaults> = {};

export function defaultsFor(foldsCase: boolean): Defaults {
  const flags = foldsCase ? "i" : "";
  compiled[flags] ??= compile(flags);
  return compiled[flags];
}
