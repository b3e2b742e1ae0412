import { serveJobs } from "../../../threads/serve.js";
import type { Channel, Outcome, Script } from "../protocol.js";
import { builtIns } from "./built-ins.js";
import { withEngine } from "./engine.js";
import { Execution } from "./execution.js";

/** By the code as it was written. There is an entry for each tool that this thread has run. */
const marked = new Map<string, string>();

export const jobs = {
  async run(script: Script, channel: Channel): Promise<Outcome> {
    const code = marked.get(script.code) ?? (await mark(script.code));
    const services = { ...builtIns(), ...(await parsersFor(code)) };
    return withEngine((engine) => new Execution(engine, { ...script, code }, channel, services).run());
  },
};

async function mark(code: string): Promise<string> {
  const result = /\b(for|while|throw)\b/.test(code) ? (await import("./lines.js")).markLines(code) : code;
  marked.set(code, result);
  return result;
}

/** They take longer to load than all the rest, and nothing can be loaded while a script runs. */
async function parsersFor(code: string): Promise<object> {
  return code.includes("parser") ? (await import("./parsers.js")).parsers() : {};
}

serveJobs(jobs);
