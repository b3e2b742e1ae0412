// A real PostgreSQL of the test's own, on a free port of the loopback address. It is JavaScript, so that
// the benchmarks and scripts can start one too.
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";

const DEBIAN = "/usr/lib/postgresql";
const START_TIMEOUT_MS = 60_000;

const versions = fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
const programs = [
  ...versions.map((name) => join(DEBIAN, name, "bin")),
  ...(process.env.PATH ?? "").split(delimiter),
].find((folder) => fs.existsSync(join(folder, "initdb")));

/** Why the tests that need PostgreSQL are skipped, if they are. */
export const postgresMissing = programs ? undefined : "PostgreSQL is not installed: no initdb was found";
if (postgresMissing) console.warn(`${postgresMissing}. The tests that need it are skipped.`);

export function postgresProgram(name) {
  if (!programs) throw new Error(postgresMissing);
  return join(programs, name);
}

/** A scratch folder, and how to run a server in it. */
export function serverHome() {
  const folder = fs.mkdtempSync(join(tmpdir(), "pinfold-postgres-"));
  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;
  if (user) fs.chownSync(folder, user.uid, user.gid);
  return { folder, options: { ...user, cwd: folder } };
}

/**
 * Unless it is `durable` it never flushes, which is quicker and still survives a crash of the database alone. With a
 * `certificate` it offers TLS too.
 */
export async function startPostgres({ durable = false, certificate = undefined } = {}) {
  const { folder, options } = serverHome();
  const init = ["-D", "data", "-U", "pinfold", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"];
  execFileSync(postgresProgram("initdb"), init, { ...options, stdio: "pipe" });

  const port = await freePort();
  const urlOf = (database) => `postgres://pinfold@127.0.0.1:${port}/${database}`;
  const settings = ["listen_addresses=127.0.0.1", `port=${port}`, "unix_socket_directories=", `fsync=${durable}`];
  if (certificate) {
    for (const [name, text] of Object.entries({ "server.key": certificate.key, "server.crt": certificate.cert })) {
      fs.writeFileSync(join(folder, "data", name), text, { mode: 0o600 });
      if (options.uid) fs.chownSync(join(folder, "data", name), options.uid, options.gid);
    }
    settings.push("ssl=on");
  }
  let server;
  const endWithUs = () => server?.kill("SIGQUIT");
  process.on("exit", endWithUs);

  const postgres = {
    port,
    /** Returns its URL. */
    async newDatabase() {
      const name = `test_${randomUUID().slice(0, 8)}`;
      await query(urlOf("postgres"), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    async start() {
      const log = fs.openSync(join(folder, "log"), "a");
      const args = ["-D", "data", ...settings.flatMap((setting) => ["-c", setting])];
      server = spawn(postgresProgram("postgres"), args, { ...options, stdio: ["ignore", log, log] });
      fs.closeSync(log);
      for (
        const started = Date.now();
        !(await query(urlOf("postgres"), "SELECT 1").catch(() => false));
        await sleep(25)
      ) {
        if (server.exitCode === null && Date.now() - started < START_TIMEOUT_MS) continue;
        throw new Error(`PostgreSQL did not start:\n${fs.readFileSync(join(folder, "log"), "utf8").slice(-2000)}`);
      }
    },
    /** A "crash" skips the checkpoint, so that the next start has to recover. */
    async stop(how = "cleanly") {
      if (server?.kill(how === "crash" ? "SIGQUIT" : "SIGINT")) await once(server, "exit");
    },
    async remove() {
      await postgres.stop("crash");
      process.off("exit", endWithUs);
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
  await postgres.start();
  return postgres;
}

export async function query(url, text) {
  const client = new pg.Client(url).on("error", () => {});
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}
