// Kills the process once it has prepared as many SQL statements as STATEMENTS says.
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const driver = require("@photostructure/sqlite");
let left = Number(process.env.STATEMENTS);

function DatabaseSync(...options) {
  const database = new driver.DatabaseSync(...options);
  const prepare = database.prepare.bind(database);
  const value = (text) => (left-- === 0 ? process.kill(process.pid, "SIGKILL") : prepare(text));
  return Object.defineProperty(database, "prepare", { value });
}

require.cache[require.resolve("@photostructure/sqlite")].exports = { DatabaseSync };
