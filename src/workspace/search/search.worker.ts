import { serveJobs } from "../../threads/serve.js";
import { buildSegment } from "./segments/build.js";

const jobs = { buildSegment };
export type SearchJobs = typeof jobs;
serveJobs(jobs);
