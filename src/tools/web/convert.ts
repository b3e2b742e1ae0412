// Bodies to text. These functions run in place for a small body, and on a worker for a large one.

import { extractMarkdown } from "../../formats/html/index.js";
import { extractLinkedText, type LinkedText } from "../../formats/html/links.js";
import { decodeBody, mediaTypeOf } from "../../net/charset.js";
import type { HttpResponse } from "../../net/messages.js";
import { parseJson } from "../../text/json.js";

export interface Body {
  bytes: Uint8Array;
  contentType: string | undefined;
  url: string;
}

export function bodyOf({ body, headers, url }: HttpResponse): Body {
  return { bytes: body, contentType: headers["content-type"], url: url.href };
}

const HTML_START =
  /^\s*<(?:!doctype html|!--|(?:html|head|body|meta|title|link|style|script|header|nav|main|article|section|div|p|h[1-6]|[ou]l|pre|table|a)[\s>])/i;

/** Each gives nothing for a binary body. */
export const converters = {
  async markdown(body: Body, full: boolean): Promise<string | undefined> {
    const text = await decodeBody(body.bytes, body.contentType);
    if (text === undefined || !isHtml(text, body)) return text;
    const { title, markdown } = extractMarkdown(text, { url: body.url, full });
    return title && !/^# /m.test(markdown) ? `Title: ${title}\n\n${markdown}` : markdown;
  },

  async linkedText(body: Body): Promise<LinkedText | undefined> {
    const text = await decodeBody(body.bytes, body.contentType);
    if (text === undefined) return undefined;
    return isHtml(text, body) ? extractLinkedText(text, { url: body.url }) : { title: "", content: text, links: [] };
  },
};

function isHtml(text: string, { contentType }: Body): boolean {
  const type = mediaTypeOf(contentType);
  // Many scripts send JSON under their server's default type.
  if (type === "text/html" || type === "application/xhtml+xml") return typeof parseJson(text) !== "object";
  return (type === "" || type === "application/octet-stream") && HTML_START.test(text);
}
