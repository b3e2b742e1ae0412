import { serveJobs } from "../../threads/serve.js";
import { changeCell } from "./arrange.js";
import { unseenLosses } from "./losses.js";
import { replaceInCells } from "./replace.js";
import { showNotebook } from "./show.js";

const jobs = { showNotebook, replaceInCells, changeCell, unseenLosses };
export type NotebookJobs = typeof jobs;
serveJobs(jobs);
