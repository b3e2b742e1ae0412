// Bodies to text. These functions run in place for a small body, and on a worker for a large one.

import { extractMarkdown } from "../../formats/html/index.js";
import { extractLinkedText, type LinkedText } from "../../formats/html/links.js";
import type { Guidance, PageOptions } from "../../formats/html/page.js";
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

export type View = Pick<PageOptions, "full" | "fragment">;

/** A page or a document as text, which can be paged and searched. */
export interface Text extends Guidance {
  text: string;
}

/** Each gives nothing for a binary body. */
export const converters = {
  async markdown(body: Body, view: View): Promise<Text | undefined> {
    const text = await decodeBody(body.bytes, body.contentType);
    if (text === undefined) return undefined;
    if (!isHtml(text, body)) return { text, notices: [] };
    const { title, markdown, notices, start } = extractMarkdown(text, { url: body.url, ...view });
    const lead = title && !/^# /m.test(markdown) ? `Title: ${title}\n\n` : "";
    return { text: lead + markdown, notices, ...(start !== undefined && { start: start && lead.length + start }) };
  },

  async linkedText(body: Body, view: View = {}): Promise<(LinkedText & Guidance) | undefined> {
    const text = await decodeBody(body.bytes, body.contentType);
    if (text === undefined) return undefined;
    return isHtml(text, body) ? extractLinkedText(text, { url: body.url, ...view }) : withoutLinks(text);
  },
};

export function withoutLinks(content: string): LinkedText & Guidance {
  return { title: "", content, links: [], notices: [] };
}

function isHtml(text: string, { contentType }: Body): boolean {
  const type = mediaTypeOf(contentType);
  // Many scripts send JSON under their server's default type.
  if (type === "text/html" || type === "application/xhtml+xml") return typeof parseJson(text) !== "object";
  return (type === "" || type === "application/octet-stream") && HTML_START.test(text);
}
