// What every search engine is asked, and what it gives.
import * as z from "zod";

export interface Hit {
  title: string;
  url: string;
  snippet: string;
}

export interface Search {
  query: string;
  count: number;
  /** From 1. */
  page: number;
}

export const items = z.array(z.looseObject({}).catch({}));

/** A result without an address is of no use. One without a title or a snippet still is. */
export function hitsOf(results: Record<string, unknown>[], urlKey: string, snippetKey: string): Hit[] {
  const text = (value: unknown): string => (typeof value === "string" ? value : "");
  return results
    .map((result) => ({ title: text(result.title), url: text(result[urlKey]), snippet: text(result[snippetKey]) }))
    .filter(({ url }) => url !== "");
}
