import { serveJobs } from "../../../threads/serve.js";
import type { Channel, Outcome, Script } from "../protocol.js";
import { withEngine } from "./engine.js";
import { Execution } from "./execution.js";
import { markLines } from "./lines.js";

export const jobs = {
  async run(script: Script, channel: Channel): Promise<Outcome> {
    const code = await markLines(script.code);
    try {
      return await withEngine((engine) => new Execution(engine, { ...script, code }, channel).run());
    } finally {
      channel.port.close();
    }
  },
};

serveJobs(jobs);
