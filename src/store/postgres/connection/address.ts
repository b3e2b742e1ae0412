// From the `store` URL to the driver's options.
import { existsSync, readFileSync } from "node:fs";
import { rootCertificates } from "node:tls";
import pg from "pg";
import { PinfoldError } from "../../../errors.js";

/** Where Debian, Red Hat, SUSE, and Alpine or macOS keep the authorities that they trust. */
const SYSTEM_BUNDLES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];
/** The driver verifies in these modes too, with a warning that its next version will not. */
const VERIFIED_FOR_NOW = ["prefer", "require", "verify-ca"];

export interface Address {
  /** The database in words, without the password. */
  name: string;
  options: pg.ClientConfig;
}

export function addressOf(url: string): Address {
  try {
    const options = optionsFor(url);
    const { host, port, database } = new pg.Client(options);
    return { name: `PostgreSQL at ${host}:${port}/${database}`, options };
  } catch (error) {
    throw error instanceof PinfoldError ? error : unusable(error);
  }
}

function optionsFor(url: string): pg.ClientConfig {
  const [, place = url, query = ""] = /^([^?]*)\?(.*)$/s.exec(url) ?? [];
  // The driver has its own rules for escapes, so the other parameters stay as they were written.
  const pairs = query.split("&").filter(Boolean);
  const without = (...names: string[]): string[] => pairs.filter((pair) => !names.includes(pair.split("=")[0] ?? ""));
  const parameters = new URLSearchParams(query);
  const mode = parameters.get("sslmode") ?? "";
  const verifies = VERIFIED_FOR_NOW.includes(mode) && parameters.get("uselibpqcompat") !== "true";

  if (parameters.get("sslrootcert") === "system") {
    if (mode === "disable" || mode === "no-verify") {
      throw new PinfoldError("invalid", `In \`store\`, sslrootcert=system contradicts sslmode=${mode}. Remove one.`);
    }
    // Any of these in the URL would replace the whole of `ssl`.
    const rest = without("ssl", "sslmode", "sslrootcert", "sslcert", "sslkey");
    const [cert, key] = ["sslcert", "sslkey"]
      .map((name) => parameters.get(name))
      .map((path) => (path ? readFileSync(path) : undefined));
    return { connectionString: `${place}?${rest.join("&")}`, ssl: { ca: systemAuthorities(), cert, key } };
  }
  return { connectionString: verifies ? `${place}?${[...without("sslmode"), "sslmode=verify-full"].join("&")}` : url };
}

/** Node has a list of its own, and reads the system's only if it was started with a flag. */
function systemAuthorities(): string[] {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const read = (path: string | undefined): string[] => (path && existsSync(path) ? [readFileSync(path, "utf8")] : []);
  const system = read(SSL_CERT_FILE || SYSTEM_BUNDLES.find((path) => existsSync(path)));
  return [...(system.length > 0 ? system : rootCertificates), ...read(NODE_EXTRA_CA_CERTS)];
}

/** The parser's own error may hold the URL, with its password. */
function unusable(error: unknown): PinfoldError {
  const { path, code, message } = error as NodeJS.ErrnoException;
  if (path) return new PinfoldError("invalid", `\`store\` names the file ${path}, which cannot be read (${code}).`);
  const advice = message.includes("sslmode=verify-ca")
    ? "With sslmode=verify-ca, name the authority's file in sslrootcert."
    : "Write it as postgres://user:password@host:port/database.";
  return new PinfoldError("invalid", `\`store\` is not a usable URL. ${advice}`);
}
