// Globs as regular expressions that cannot run away. The usual translation of `*a*a*a*a*b` tries every way to share
// the text among the stars. Here all stars but the last take the first fit and keep it, which gives the same answer.

const TOKEN = /\\.|\[[!^]?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\*+|./gsu;
const MEMBER = /\[:(\w+):\]|(\\?.)(?:-(\\?.))?/gsu;

export const NAMED_SETS = new Map(
  Object.entries({
    alnum: "\\p{L}\\d",
    alpha: "\\p{L}",
    blank: " \\t",
    ascii: "\\x00-\\x7f",
    cntrl: "\\p{Cc}",
    digit: "\\d",
    graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
    print: "\\P{C}",
    lower: "\\p{Ll}",
    punct: "!-\\/:-@\\[-`{-~",
    space: "\\s",
    upper: "\\p{Lu}",
    xdigit: "\\da-fA-F",
  }),
);

export const escapeRegExp = (text: string): string => text.replace(/[$()*+./?[\\\]^{|}]/g, "\\$&");

/** To git, two stars at the start of a name are one. Whoever writes `**.ts` means every folder. */
export const withDeepStars = (glob: string): string => glob.replace(/(?<=^|\/)\*\*(?=[^/*])/g, "**/*");

/** Matches the paths that any of the globs names. They know `*`, `?`, `[a-z]`, `**` and backslash escapes. */
export function wildcardsToRegExp(globs: readonly string[], foldsCase = false): RegExp {
  let groups = 0;
  const keepFirstFit = (source: string): string => `(?=(?<g${++groups}>${source}))\\k<g${groups}>`;
  const joinBy = (gap: string, pieces: string[]): string =>
    pieces.reduce((source, piece, index) =>
      index < pieces.length - 1 ? source + keepFirstFit(`${gap}?${piece}`) : source + gap + piece,
    );
  const nameSource = (name: string): string => {
    const tokens = name.match(TOKEN) ?? [];
    return joinBy("[^/]*", piecesBetween(tokens, /^\*/, characterSource));
  };
  const pathSource = (glob: string): string => {
    // Each name keeps its slash, and a final `**` is everything below.
    const names = glob.replace(/(^|\/)\*\*$/, "$1**/*").split(/(?<=\/)/);
    return joinBy("(?:[^/]+/)*", piecesBetween(names, /^\*\*\/$/, nameSource));
  };
  return new RegExp(`^(?:${globs.map(pathSource).join("|") || "(?!)"})$`, foldsCase ? "iu" : "u");
}

function piecesBetween(parts: string[], gap: RegExp, toSource: (part: string) => string): string[] {
  const pieces = [""];
  for (const part of parts) pieces.push(gap.test(part) ? "" : pieces.pop() + toSource(part));
  return pieces;
}

function characterSource(token: string): string {
  if (token === "?") return "[^/]";
  const [, negation, members] = /^\[([!^]?)(.+)\]$/su.exec(token) ?? [];
  if (members === undefined) return escapeRegExp(unescaped(token));
  const set = members.replace(MEMBER, (_, name?: string, first = "", last: string = first) => {
    if (name) return NAMED_SETS.get(name) ?? "";
    const [from = 0, to = 0] = [first, last].map((end) => unescaped(end).codePointAt(0));
    return from <= to ? `\\u{${from.toString(16)}}-\\u{${to.toString(16)}}` : "";
  });
  return `(?!/)[${negation ? "^" : ""}${set}]`;
}

const unescaped = (token: string): string => token.replace(/^\\(?=.)/su, "");
