import * as z from "zod";
import { NOTICE_CHARS } from "../../reply.js";
import { ASKS, tool } from "../../tool.js";
import { unset } from "../endpoints.js";
import { query } from "./engines.js";
import { GOOGLE_PAGE_SIZE, GOOGLE_VARIABLES, type GoogleResults, searchGoogle } from "./google.js";

export const googlePseSearch = tool({
  name: "googlePseSearch",
  description: "Searches with a Google Programmable Search Engine, and gives Google's reply. The hits are in items.",
  input: z.object({
    query,
    resultNum: z.int().min(1).max(GOOGLE_PAGE_SIZE).default(3).describe("How many results."),
    startPage: z.int().min(1).default(1).describe("The index of the first result, from 1. It is not a page number."),
  }),
  op: "call",
  annotations: ASKS,
  lacks: () => unset(...GOOGLE_VARIABLES),
  masked: true,
  async run({ query, resultNum, startPage }, call): Promise<GoogleResults> {
    const reply = await searchGoogle(query, resultNum, startPage, call);
    const { items } = reply;
    const total = items.length;
    while (items.length > 1 && JSON.stringify(reply).length > call.replyChars - NOTICE_CHARS) items.pop();
    if (items.length < total) {
      call.notices.push(`Showing ${items.length} of ${total} items. Go on with startPage=${startPage + items.length}.`);
    }
    return reply;
  },
});
