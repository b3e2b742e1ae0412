// A real PgBouncer in front of a test's PostgreSQL.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { freePort, postgresMissing, serverHome } from "./postgres.js";

const program = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"]
  .map((folder) => join(folder, "pgbouncer"))
  .find((path) => fs.existsSync(path));

/** Why the tests that need a pooler are skipped, if they are. */
export const poolerMissing = postgresMissing ?? (program ? undefined : "PgBouncer is not installed");
if (!program) console.warn("PgBouncer is not installed. The tests that need it are skipped.");

/** `size` is how many sessions it opens to each database. */
export async function startPooler(postgres, { mode = "transaction", size = 20 } = {}) {
  const { folder, options } = serverHome();
  const port = await freePort();
  const settings = `[databases]
* = host=127.0.0.1 port=${postgres.port}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = trust
auth_file = users
pool_mode = ${mode}
default_pool_size = ${size}
server_round_robin = 1
query_wait_timeout = 20
`;
  fs.writeFileSync(join(folder, "settings"), settings);
  fs.writeFileSync(join(folder, "users"), '"pinfold" ""\n');
  const pooler = spawn(program, ["settings"], { ...options, stdio: ["ignore", "ignore", "pipe"] });
  const endWithUs = () => pooler.kill("SIGKILL");
  process.on("exit", endWithUs);
  await new Promise((resolve, reject) => {
    let last;
    createInterface(pooler.stderr).on("line", (line) => {
      last = line;
      if (line.includes("process up")) resolve();
    });
    pooler.once("close", () => reject(new Error(`PgBouncer did not start: ${last}`)));
  });
  return {
    /** The URL that leads to the same database through the pooler. */
    before: (url) => url.replace(`:${postgres.port}/`, `:${port}/`),
    async remove() {
      if (endWithUs()) await once(pooler, "exit");
      process.off("exit", endWithUs);
      fs.rmSync(folder, { recursive: true, force: true });
    },
  };
}
