import { Parser } from "htmlparser2";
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
  const { content, inNoscript, textChars } = scan((await decodeBody(head, headers["content-type"])) ?? "");
  const [, seconds, ...spellings] = REFRESH.exec(content) ?? [];
  const location = spellings.find(Boolean)?.trim();
  if (!location || !URL.canParse(location, url.href)) return undefined;
  const target = new URL(location, url);
  const reloads = target.href.replace(/#.*/, "") === url.href.replace(/#.*/, "");
  const isStub = body.length <= HEAD_BYTES && textChars <= STUB_CHARS;
  return !reloads && (isStub || (!inNoscript && Number(seconds) <= PROMPT_SECONDS)) ? target.href : undefined;
}

function scan(html: string): { content: string; inNoscript: boolean; textChars: number } {
  const found = { content: "", inNoscript: false, textChars: 0 };
  const open = new Set<string>();
  new Parser({
    onopentag(name, attributes) {
      open.add(name);
      if (found.content || name !== "meta" || attributes["http-equiv"]?.trim().toLowerCase() !== "refresh") return;
      found.content = attributes.content ?? "";
      found.inNoscript = open.has("noscript");
    },
    onclosetag: (name) => open.delete(name),
    ontext(text) {
      if (!open.has("script") && !open.has("style")) found.textChars += text.trim().length;
    },
  }).end(html);
  return found;
}
