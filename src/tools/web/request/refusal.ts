import { NEEDS_JAVASCRIPT } from "../../../formats/html/page.js";
import type { HttpResponse } from "../../../net/messages.js";
import { withoutHalfPair } from "../../../text/characters.js";
import { bodyOf, converters } from "../convert.js";

const LONGEST_REASON = 600;

function oneLine(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  return line.length > LONGEST_REASON ? `${withoutHalfPair(line.slice(0, LONGEST_REASON))}…` : line;
}

/** The lines that follow a failure's status: when to try again, and the reason in the server's own words. */
export async function detailsOf(response: HttpResponse): Promise<string> {
  const wait = oneLine(response.headers["retry-after"] ?? "");
  const said = (await converters.linkedText(bodyOf(response)))?.content ?? "";
  const reason = said === NEEDS_JAVASCRIPT ? "" : oneLine(said.replace(/ \[\d+\]/g, ""));
  return [
    wait && `\nRetry-After: ${wait}${/^\d+$/.test(wait) ? " seconds" : ""}`,
    reason && `\nThe server says: "${reason}"`,
  ].join("");
}
