import { serveJobs } from "../../threads/serve.js";
import { converters } from "./convert.js";

serveJobs(converters);
