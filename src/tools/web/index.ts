import { extractPageContent } from "./extract-page-content.js";
import { webFetch } from "./web-fetch.js";

export const tools = [webFetch, extractPageContent] as const;
