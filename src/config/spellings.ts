// One pattern for a secret as URLs and JSON spell it, with either encoding applied once or several times over.

/** A shorter secret, such as the "x" given as a local model's key, is also part of ordinary words. */
const DISTINCTIVE_CHARS = 6;
const SHORT_ESCAPES: Record<string, string> = { "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t" };

const BACKSLASH = `(?:\\\\|${percentEncoded("\\")})`;
/** Each round of JSON doubles the backslashes. This allows for three. */
const MOST_BACKSLASHES = 8;

export function patternFor(secret: string): RegExp {
  const source = secret.replace(/\\+|[^A-Za-z\d]/gu, spellingsOf);
  if (secret.length >= DISTINCTIVE_CHARS) return new RegExp(source, "g");
  return new RegExp(`(?<=^|[^A-Za-z\\d]|%[\\dA-Fa-f]{2}|\\\\[nrt])${source}(?![A-Za-z\\d])`, "g");
}

/** Encoders differ in which characters they escape, so each one may come in any of its forms. */
function spellingsOf(char: string): string {
  if (char.startsWith("\\")) return `${BACKSLASH}{${char.length},${char.length * MOST_BACKSLASHES}}`;
  const units = char.split("").map((unit) => unit.charCodeAt(0).toString(16).padStart(4, "0"));
  const literal = `(?:${percentEncoded(char)}|${units.map((unit) => `\\u${unit}`).join("")})`;
  const escaped = `${BACKSLASH}{1,${MOST_BACKSLASHES}}`;
  const forms = [literal, units.map((unit) => `${escaped}u${anyCase(unit)}`).join("")];
  if (char === '"' || char === "/") forms.push(escaped + literal);
  if (char === " ") forms.push("\\+", percentEncoded("+"));
  if (SHORT_ESCAPES[char]) forms.push(escaped + SHORT_ESCAPES[char]);
  return `(?:${forms.join("|")})`;
}

function percentEncoded(char: string): string {
  return Buffer.from(char)
    .toString("hex")
    .replace(/../g, (byte) => `%(?:25){0,2}${anyCase(byte)}`);
}

function anyCase(hex: string): string {
  return hex.replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
}
