import { serveJobs } from "../../threads/serve.js";
import { checkChange } from "./check.js";

const jobs = { checkChange };
export type SyntaxJobs = typeof jobs;
serveJobs(jobs);
