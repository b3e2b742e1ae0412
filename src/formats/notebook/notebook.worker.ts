import { serveJobs } from "../../threads/serve.js";
import { replaceInCells } from "./replace.js";
import { showNotebook } from "./show.js";

const jobs = { showNotebook, replaceInCells };
export type NotebookJobs = typeof jobs;
serveJobs(jobs);
