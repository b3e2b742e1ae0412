import * as z from "zod";
import type { Call } from "../../../workspace/call.js";
import { searchBrave } from "./brave.js";
import { GOOGLE_PAGE_SIZE, GOOGLE_VARIABLES, searchGoogle } from "./google.js";
import { type Hit, hitsOf, type Search } from "./hits.js";
import { searchSearxng } from "./searxng.js";

export const query = z.string().regex(/\S/, "expected some words to search for").describe("What to search for.");

/** In order of preference. */
export const ENGINES: { needs: string[]; search(search: Search, call: Call): Promise<Hit[]> }[] = [
  { needs: ["BRAVE_API_KEY"], search: searchBrave },
  { needs: ["SEARXNG_URL"], search: searchSearxng },
  { needs: GOOGLE_VARIABLES, search: google },
];

async function google({ query, count, page }: Search, call: Call): Promise<Hit[]> {
  const size = Math.min(count, GOOGLE_PAGE_SIZE);
  return hitsOf((await searchGoogle(query, size, (page - 1) * size + 1, call)).items, "link", "snippet");
}
