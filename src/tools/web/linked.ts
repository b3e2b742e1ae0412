import type { LinkedText } from "../../formats/html/links.js";
import type { Call } from "../../workspace/call.js";
import { cutText, NOTICE_CHARS } from "../reply.js";
import { linkedTextOf } from "./content.js";
import { entranceOf, fragmentOf } from "./parts/entrance.js";
import { checkOffset, pageEnd } from "./parts/paging.js";
import { download, recordUrl } from "./request/download.js";

const MAX_BYTES = 5 * 2 ** 20;

export async function readLinked(
  address: string,
  options: { offset?: number | undefined; full?: boolean | undefined },
  call: Call,
): Promise<LinkedText> {
  const { workspace, signal } = call;
  recordUrl(address, call);
  const ownLimit = workspace.settings.web.maxBytes >= MAX_BYTES && { maxBytes: { value: MAX_BYTES } };
  const response = await download(address, workspace, { ...ownLimit, signal });
  call.record.bytes = response.body.length;

  const fragment = fragmentOf(address);
  const page = await linkedTextOf(response, { full: options.full, fragment }, signal);
  const { offset, notices } = entranceOf({ ...page, text: page.content }, fragment, options.offset);
  call.notices.push(...notices);
  checkOffset(page.content, offset);
  const part = partOf(page, offset, call.replyChars - NOTICE_CHARS - notices.join().length);
  const end = offset + part.content.length;
  const total = page.content.length;
  if (end < total) call.notices.push(`Showing characters ${offset}-${end} of ${total}. Go on with offset=${end}.`);
  return part;
}

/** As much of the content from `offset` as fits `room` in JSON, together with the links in it. */
function partOf(page: LinkedText, offset: number, room: number): LinkedText {
  const title = cutText(page.title, room / 4);
  for (let chars = room; ; ) {
    const content = page.content.slice(offset, pageEnd(page.content, offset, chars));
    const marks = new Set(content.match(/\[\d+\]/g));
    const part = { title, content, links: page.links.filter(({ index }) => marks.has(`[${index}]`)) };
    const size = JSON.stringify(part).length;
    if (size <= room || chars === 1) return part;
    chars = Math.max(1, Math.min(chars - 1, Math.floor(content.length * Math.min(0.9, room / size))));
  }
}
