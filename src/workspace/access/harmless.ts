// Files that have a secret's name, and whose content shows that they hold none.
import type { OpenContent } from "../../store/store.js";

const MOST_BYTES = 4 << 20;

const PUBLIC_LABEL =
  /^-----(?:BEGIN|END) (?:(?:TRUSTED |X509 )?CERTIFICATE(?: REQUEST)?|(?:RSA )?PUBLIC KEY|X509 CRL)-----$/;
/** What bundles put between their certificates. */
const HEADING = /^(?:#|=+$|(?:subject|issuer) ?=|SHA\d+ Fingerprint=)/i;
/** What openssl prints of a certificate: a title, and indented lines below it. */
const DESCRIPTION = /^(?:Certificate:|Bag Attributes.*)$(?:\n[ \t].*|\n$)*/gm;

function holdsOnlyCertificates(text: string): boolean {
  if (/PRIVATE[ -]KEY/i.test(text)) return false;
  const lines = filledLines(text.replace(DESCRIPTION, ""));
  let isInside = false;
  for (const [index, line] of lines.entries()) {
    const isHeading = HEADING.test(line) || /^=+$/.test(lines[index + 1] ?? "");
    if (PUBLIC_LABEL.test(line)) isInside = line.includes("BEGIN");
    else if (isInside ? !/^[\w+/=]+$/.test(line) : !isHeading) return false;
  }
  return lines.some((line) => PUBLIC_LABEL.test(line));
}

/** Most projects' `.npmrc` says no more than `save-exact=true`. */
function holdsOnlySettings(text: string): boolean {
  const isSetting = (line: string): boolean => /^(?:[#;]|- |[\w@"./:[\]-]+ *[=:])/.test(line);
  const mayLogIn = /auth|token|pass|secret|key|:\/\/\S*[@?]|[\w-]{32}/i;
  return filledLines(text).every((line) => isSetting(line) && !mayLogIn.test(line));
}

const filledLines = (text: string): string[] => text.match(/\S(?:.*\S)?/g) ?? [];

const JUDGES: [name: RegExp, isHarmless: (text: string) => boolean][] = [
  [/\.(?:pem|key)$/i, holdsOnlyCertificates],
  [/\.(?:npmrc|yarnrc\.yml)$/i, holdsOnlySettings],
];

export function mayBeHarmless(path: string): boolean {
  return JUDGES.some(([name]) => name.test(path));
}

/** What cannot be read is taken for a secret. */
export async function isHarmless(path: string, open: () => Promise<OpenContent>): Promise<boolean> {
  const judge = JUDGES.find(([name]) => name.test(path))?.[1];
  const content = judge && (await open().catch(() => undefined));
  if (!judge || !content) return false;
  try {
    if (content.size > MOST_BYTES) return false;
    return judge(new TextDecoder().decode(await content.read(0, content.size)).replace(/\r\n?/g, "\n"));
  } finally {
    await content.close();
  }
}
