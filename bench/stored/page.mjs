// The time and the server's peak memory for one page of a 1 GB file, in each store. Linux only. Build first.
//   node bench/stored/page.mjs [--megabytes 1024]
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { startPostgres } from "../../test/support/postgres.js";
import { scratch } from "../scratch.mjs";
import { CLI, configFile, serve } from "../serve.mjs";
import { timed } from "../timing.mjs";

const { values: flags } = parseArgs({ options: { megabytes: { type: "string", default: "1024" } } });
const LINE_BYTES = 64;
const lines = (Number(flags.megabytes) << 20) / LINE_BYTES;

const [source, root] = [join(scratch, "source"), join(scratch, "root")];
fs.mkdirSync(source);
const megabyte = `${"x".repeat(LINE_BYTES - 1)}\n`.repeat((1 << 20) / LINE_BYTES);
for (let n = 0; n < Number(flags.megabytes); n++) fs.appendFileSync(join(source, "big.log"), megabyte);

const seconds = async (work) => Number(((await timed(work)) / 1000).toFixed(2));

async function measure(name, inPostgres, encrypted) {
  const postgres = inPostgres ? await startPostgres({ durable: true }) : undefined;
  const encryption = encrypted ? { key: randomBytes(32).toString("base64") } : undefined;
  const config = { roots: [root], store: await postgres?.newDatabase(), encryption };
  fs.mkdirSync(root);
  const importing = [CLI, "import", source, "--config", configFile(config)];
  const importSeconds = await seconds(() => execFileSync(process.execPath, importing, { stdio: "pipe" }));
  const server = await serve(config);
  const page = (offset) => seconds(() => server.call("Read", { filePath: join(root, "big.log"), offset, limit: 1000 }));
  // The first page counts all the lines. The count is remembered for later ones.
  const [first, next] = [await page(lines / 2), await page(lines - 999)];
  const peakMb = Math.floor(server.peakMb());
  await server.close();
  await postgres?.remove();
  fs.rmSync(root, { recursive: true });
  return {
    store: name,
    "import s": importSeconds,
    "first page s": first,
    "next page s": next,
    "peak MB": peakMb,
  };
}

console.table([
  await measure("disk", false, false),
  await measure("encrypted disk", false, true),
  await measure("PostgreSQL", true, false),
  await measure("encrypted PostgreSQL", true, true),
]);
