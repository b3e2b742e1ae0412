import { WorkerPool } from "../../threads/pool.js";
import type { Format } from "../content.js";
import { parseDeadline } from "../deadline.js";
import type { Converted } from "../markdown.js";
import type { OfficeJobs } from "./office.worker.js";

const pool = new WorkerPool<OfficeJobs>("office", { size: 2 });

function convert(bytes: Uint8Array, signal: AbortSignal | undefined): Promise<Converted | undefined> {
  return pool.run("convert", [bytes], parseDeadline("Office file", "Split it, or save it as text or CSV.", signal));
}

export const office: Format = {
  async read(bytes, { signal }) {
    const converted = await convert(bytes, signal);
    return converted && { type: "markdown", ...converted };
  },

  async text(bytes, { signal }) {
    const converted = await convert(bytes, signal);
    return converted && [{ text: converted.text }];
  },
};
