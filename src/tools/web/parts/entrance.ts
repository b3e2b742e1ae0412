// Where a reply starts in a text: at its offset, or else at the URL's #fragment.

import { unescape as unescapeUrl } from "node:querystring";
import type { Text } from "../convert.js";

/** An app's route, a quotation to highlight, and the top of any page. */
const NO_PLACE = /^(?:[/!]|top$|$)/;
const HEADING = /^#{1,6} +(.+)/gm;
const LONGEST_SHOWN = 80;

export function fragmentOf(address: string): string | undefined {
  const fragment = unescapeUrl(new URL(address).hash.slice(1).replace(/:~:.*/, ""));
  return NO_PLACE.test(fragment) ? undefined : fragment;
}

const slugOf = (words: string): string => words.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");

/** Markdown and PDFs have no ids, and some pages get theirs from a script. A heading's words or `page=N` then serve. */
function placeOf(fragment: string, text: string): number | undefined {
  const page = /^page=(\d+)/.exec(fragment)?.[1];
  const pageStart = page ? text.indexOf(`--- Page ${page} ---\n`) : -1;
  if (pageStart >= 0) return pageStart;
  const slug = slugOf(fragment);
  for (const { 1: words = "", index } of text.matchAll(HEADING)) {
    if (slug !== "" && slugOf(words.replace(/\]\([^()]*\)/g, "")) === slug) return index;
  }
  return undefined;
}

export function entranceOf(
  { text, notices, start }: Text,
  fragment: string | undefined,
  asked: number | undefined,
): { offset: number; notices: string[] } {
  if (asked !== undefined || fragment === undefined) return { offset: asked ?? 0, notices };
  const offset = start ?? placeOf(fragment, text);
  if (offset === 0) return { offset, notices };
  const name = `#${fragment.slice(0, LONGEST_SHOWN).replace(/\s/g, " ")}`;
  const notice =
    offset === undefined
      ? `${name} was not found, so this starts at the top.`
      : `This starts at ${name}, character ${offset} of ${text.length}. For what comes before, give offset=0.`;
  return { offset: offset ?? 0, notices: [notice, ...notices] };
}
