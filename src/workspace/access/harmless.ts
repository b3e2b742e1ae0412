// Files that have a secret's name, and whose content shows that they hold none.
import type { OpenContent } from "../../store/store.js";

const MOST_BYTES = 4 << 20;

const PUBLIC_LABEL =
  /^-----(?:BEGIN|END) (?:(?:TRUSTED |X509 )?CERTIFICATE(?: REQUEST)?|(?:RSA )?PUBLIC KEY|X509 CRL)-----$/;
/** What bundles put between their certificates. */
const HEADING = /^(?:#|=+$|(?:subject|issuer) ?=)/i;

function holdsOnlyCertificates(lines: string[]): boolean {
  let isInside = false;
  for (const [index, line] of lines.entries()) {
    if (PUBLIC_LABEL.test(line)) isInside = line.includes("BEGIN");
    else if (/PRIVATE KEY/i.test(line)) return false;
    else if (isInside ? !/^[\w+/=]+$/.test(line) : !HEADING.test(line) && !/^=+$/.test(lines[index + 1] ?? "")) {
      return false;
    }
  }
  return lines.some((line) => PUBLIC_LABEL.test(line));
}

/** Most projects' `.npmrc` says no more than `save-exact=true`. */
function holdsOnlySettings(lines: string[]): boolean {
  const isSetting = (line: string): boolean => /^(?:[#;]|- |[\w@"./:[\]-]+ *[=:])/.test(line);
  const mayLogIn = /auth|token|pass|secret|key|:\/\/\S*[@?]|[\w-]{32}/i;
  return lines.every((line) => isSetting(line) && !mayLogIn.test(line));
}

const JUDGES: [name: RegExp, isHarmless: (lines: string[]) => boolean][] = [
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
    const lines = new TextDecoder().decode(await content.read(0, content.size)).split(/[\r\n]/);
    return judge(lines.map((line) => line.trim()).filter(Boolean));
  } finally {
    await content.close();
  }
}
