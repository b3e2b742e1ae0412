import { decode, parse } from "../../../formats/html/dom/parse.js";
import { attribute, closest, isText, type Node } from "../../../formats/html/dom/tree.js";
import { decodeBody, mediaTypeOf } from "../../../net/charset.js";
import type { HttpResponse } from "../../../net/messages.js";

const HEAD_BYTES = 1 << 16;
const REFRESH = /^\s*([\d.]+)\s*[;,\s]\s*(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.*))/is;
const PROMPT_SECONDS = 5;
/** Enough for "This page has moved. Click here if you are not redirected." in any wording. */
const STUB_CHARS = 400;

/**
 * Where a page's meta refresh leads. A real page may have one too, for a session that will expire or for browsers
 * without scripts. Such a refresh counts only if the page has next to nothing else.
 */
export async function metaRefresh({ ok, url, headers, body }: HttpResponse): Promise<string | undefined> {
  const head = body.subarray(0, HEAD_BYTES);
  if (!ok || !/^$|html/.test(mediaTypeOf(headers["content-type"])) || !/refresh/i.test(head.toString("latin1"))) {
    return undefined;
  }
  const page = parse((await decodeBody(head, headers["content-type"])) ?? "");
  const meta = page.head.find((tag) => tag.name === "meta" && /^\s*refresh\s*$/i.test(attribute(tag, "http-equiv")));
  if (!meta) return undefined;
  const [, seconds, ...spellings] = REFRESH.exec(attribute(meta, "content")) ?? [];
  const location = spellings.find(Boolean)?.trim();
  if (!location || !URL.canParse(location, url.href)) return undefined;
  const target = new URL(location, url);
  const reloads = target.href.replace(/#.*/, "") === url.href.replace(/#.*/, "");
  const isStub = body.length <= HEAD_BYTES && textChars(page.root) <= STUB_CHARS;
  const inNoscript = closest(meta, ({ name }) => name === "noscript");
  return !reloads && (isStub || (!inNoscript && Number(seconds) <= PROMPT_SECONDS)) ? target.href : undefined;
}

function textChars(node: Node): number {
  if (isText(node)) return decode(node.raw).trim().length;
  return /^(?:script|style)$/.test(node.name) ? 0 : node.children.reduce((sum, child) => sum + textChars(child), 0);
}
