import PostalMime, { type Address, decodeWords, type Email } from "postal-mime";
import { messageOf, PinfoldError } from "../../errors.js";
import { formatSize } from "../../text/quantities.js";
import { serveJobs } from "../../threads/serve.js";

/** Of messages that are attached to messages. */
const MAX_DEPTH = 10;

/** Markdown, or an attached file that may have text of its own. */
export type MailPart = string | { name: string; bytes: Uint8Array };

async function partsOf(bytes: Uint8Array, depth: number): Promise<MailPart[]> {
  const mail = await PostalMime.parse(bytes, { forceRfc822Attachments: true });
  const parts: MailPart[] = [headersOf(mail), await bodyOf(mail)];
  for (const { filename, mimeType, content } of mail.attachments) {
    const attached = typeof content === "string" ? Buffer.from(content) : new Uint8Array(content);
    const name = filename ?? "(no name)";
    parts.push(`## Attachment: ${oneLine(name)} (${mimeType}, ${formatSize(attached.length)})`);
    if (mimeType !== "message/rfc822" && !/\.eml$/i.test(name)) parts.push({ name, bytes: attached });
    else if (depth < MAX_DEPTH) parts.push(...(await partsOf(attached, depth + 1)));
    else parts.push(`[Not shown: it lies more than ${MAX_DEPTH} messages deep.]`);
  }
  return parts.filter(Boolean);
}

const oneLine = (text: string): string => text.replace(/\s+/g, " ").trim();

function headersOf(mail: Email): string {
  const header = (name: string): string => decodeWords(mail.headers.find(({ key }) => key === name)?.value ?? "");
  const lines = Object.entries({
    From: mail.from && addresses([mail.from]),
    "Reply-To": addresses(mail.replyTo),
    To: addresses(mail.to),
    Cc: addresses(mail.cc),
    Bcc: addresses(mail.bcc),
    // As it was written, since the sender's time zone tells which day "tomorrow" is.
    Date: header("date"),
    Subject: mail.subject,
  });
  return lines.flatMap(([name, value]) => (value ? `${name}: ${oneLine(value)}` : [])).join("\n");
}

function addresses(list: readonly Address[] = []): string {
  const shown = list.map(({ name, address, group }) => {
    if (group) return `${name}: ${addresses(group)};`;
    return name && address ? `${/[,;]/.test(name) ? `"${name}"` : name} <${address}>` : name || address;
  });
  return shown.join(", ");
}

/** The HTML is what the recipient saw. The plain text beside it often lacks its tables, or is only a stub. */
async function bodyOf({ html, text = "" }: Email): Promise<string> {
  if (!html) return text.replace(/\r\n?/g, "\n").trim();
  const { extractMarkdown } = await import("../html/index.js");
  const { NEEDS_JAVASCRIPT } = await import("../html/page.js");
  const { markdown } = extractMarkdown(html, { full: true });
  return markdown === NEEDS_JAVASCRIPT ? text.trim() : markdown.trim();
}

const jobs = {
  async parts(bytes: Uint8Array): Promise<MailPart[]> {
    try {
      return await partsOf(bytes[0] === 0xef ? bytes.subarray(3) : bytes, 0);
    } catch (error) {
      throw new PinfoldError(
        "damaged",
        `The mail cannot be taken apart (${messageOf(error)}). Read its source with byteOffset: 0.`,
      );
    }
  },
};

export type MailJobs = typeof jobs;
serveJobs(jobs);
