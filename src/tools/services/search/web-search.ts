import * as z from "zod";
import { Page } from "../../page.js";
import { ASKS, offset, tool } from "../../tool.js";
import { unset } from "../endpoints.js";
import { ENGINES, query } from "./engines.js";
import type { Hit } from "./hits.js";

const engine = (): (typeof ENGINES)[number] | undefined => ENGINES.find(({ needs }) => unset(...needs).length === 0);

export const webSearch = tool({
  name: "webSearch",
  description: "Searches the web, and gives each result's title, URL and snippet.",
  input: z.object({
    query,
    count: z.int().min(1).max(20).default(10).describe("The most results."),
    page: z.int().min(1).default(1).describe("Which page of results, from 1."),
    offset,
  }),
  op: "call",
  annotations: ASKS,
  lacks: () => (engine() ? [] : [ENGINES.map(({ needs }) => needs.join(" with ")).join(" or ")]),
  masked: true,
  async run({ offset, ...search }, call): Promise<Hit[]> {
    const hits = (await engine()?.search(search, call)) ?? [];
    return Page.of(call, hits.slice(0, search.count), { offset, noun: "result" });
  },
});
