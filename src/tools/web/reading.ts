import type { Part } from "../../formats/content.js";
import { hostOf, isSameSite } from "../../net/guard/hosts.js";
import type { HttpResponse } from "../../net/messages.js";
import { type ModelSetting, modelSettingOf } from "../../net/model/setting.js";
import type { Call } from "../../workspace/call.js";
import type { Resource } from "../../workspace/core.js";
import { NOTICE_CHARS } from "../reply.js";
import { Cache, type Sized } from "./cache.js";
import { type Content, contentOf, isWholeText } from "./content.js";
import type { Text } from "./convert.js";
import { entranceOf, fragmentOf } from "./parts/entrance.js";
import { pageOf } from "./parts/paging.js";
import { passagesFor } from "./parts/passages.js";
import { download, recordUrl } from "./request/download.js";

export interface ReadingOptions {
  prompt?: string | undefined;
  offset?: number | undefined;
  full?: boolean | undefined;
  pages?: string | undefined;
  pictures?: boolean | undefined;
}

interface CachedPage extends Sized {
  response: HttpResponse;
  /** Its latest text, by `full`. Paging through a long page then converts it once. */
  texts: Map<boolean, Text & { fragment: string | undefined }>;
}

/** A page's entry holds its body, and text of up to two bytes a character. */
const BYTES_PER_BODY_BYTE = 3;

const cacheOf: Resource<Cache> = ({ settings }) => new Cache(settings.web.maxCacheSize);

/** A target that is no web address goes on to the guard, whose refusal says so. */
const follows = (from: URL, to: URL): boolean => isSameSite(from, to) || !/^https?:$/.test(to.protocol);

export async function readPage(address: string, options: ReadingOptions, call: Call): Promise<Content> {
  const { workspace, signal } = call;
  const { href } = recordUrl(address, call);
  const prompt = options.prompt?.trim();
  const model = modelSettingOf(workspace.settings);
  if (prompt && model) {
    const key = JSON.stringify([
      href,
      fragmentOf(address),
      prompt,
      options.offset,
      Boolean(options.full),
      options.pages,
      Boolean(options.pictures),
    ]);
    const ask = (shared: AbortSignal): Promise<Answer> =>
      answerFrom(address, { ...options, prompt }, model, call, shared);
    return (await workspace.shared(cacheOf).get(key, signal, ask)).text;
  }

  const maxChars = Math.min(workspace.settings.web.maxContentLength, call.replyChars - NOTICE_CHARS);
  const page = await load(address, call, signal);
  if (page.response.redirect) return redirectNotice(address, page.response.redirect);
  const content = await convert(page, address, options, maxChars, signal);
  if (Array.isArray(content)) return content;
  const { offset, notices } = entranceOf(content, fragmentOf(address), options.offset);
  const ending = endingOf(notices);
  const room = Math.min(maxChars, Math.max(NOTICE_CHARS, call.replyChars - NOTICE_CHARS - ending.length));
  // A model that is told an offset often repeats its prompt with it, and means to read on from there.
  const shown =
    prompt && !options.offset
      ? await passagesFor(prompt, content.text, { offset, maxChars: room, signal })
      : pageOf(content.text, offset, room);
  return shown + ending;
}

const endingOf = (notices: readonly string[]): string => notices.map((notice) => `\n\n[${notice}]`).join("");

interface Answer extends Sized {
  text: string;
}

async function answerFrom(
  address: string,
  { prompt, ...options }: ReadingOptions & { prompt: string },
  model: ModelSetting,
  call: Call,
  signal: AbortSignal,
): Promise<Answer> {
  const sized = (text: string): Answer => ({ text, bytes: 2 * (text.length + prompt.length) });
  const { settings, network } = call.workspace;
  const maxChars = settings.web.maxContentLength;
  const page = await load(address, call, signal);
  const { url, redirect } = page.response;
  if (redirect) return sized(redirectNotice(address, redirect));

  const content = await convert(page, address, options, maxChars, signal);
  const { answer } = await import("./answer.js");
  const ask = (parts: Part[]): Promise<string> =>
    answer({ prompt, url: url.href, page: parts }, model, network, signal);
  if (Array.isArray(content)) return sized(await ask(content));
  const { offset, notices } = entranceOf(content, fragmentOf(address), options.offset);
  const text = await ask([await passagesFor(prompt, content.text, { offset, maxChars, signal })]);
  const { length } = content.text;
  const seen = `The model saw the parts that best fit the prompt, ${maxChars} of ${length} characters at most`;
  const cut = `Content truncated. ${seen}. To read the page itself, give offset=0 and no prompt.`;
  return sized(text + endingOf(length - offset > maxChars ? [cut, ...notices] : notices));
}

async function load(address: string, call: Call, signal: AbortSignal): Promise<CachedPage> {
  const { workspace, record } = call;
  const page = await workspace.shared(cacheOf).get(recordUrl(address, call).href, signal, async (shared) => {
    const response = await download(address, workspace, { follows, signal: shared });
    return { response, texts: new Map(), bytes: response.body.length * BYTES_PER_BODY_BYTE };
  });
  record.bytes = page.response.body.length;
  return page;
}

async function convert(
  { response, texts }: CachedPage,
  address: string,
  { full = false, pages, pictures = false }: ReadingOptions,
  maxChars: number,
  signal: AbortSignal,
): Promise<Text | Part[]> {
  const fragment = fragmentOf(address);
  const options = { view: { full, fragment }, pages, pictures, maxChars, signal };
  const known = texts.get(full);
  if (known && known.fragment === fragment && isWholeText(options)) return known;
  const content = await contentOf(response, options);
  if (!Array.isArray(content) && isWholeText(options)) texts.set(full, { ...content, fragment });
  return content;
}

function redirectNotice(address: string, target: URL): string {
  const where =
    hostOf(new URL(address)) === hostOf(target) ? "another host (its port or scheme differs)" : "another host";
  return (
    `${address} redirects to ${where}, so it was not followed. The target is:\n${target.href}\n\n` +
    "To go on, call WebFetch with that URL."
  );
}
