/** What styling does to an element's text, where that changes its meaning. Each is a bit. */
export const Look = {
  /** Only a screen reader gets it. */
  clipped: 1,
  keepsLines: 2,
  monospace: 4,
  struck: 8,
  raised: 16,
  lowered: 32,
} as const;

/** For each look, the declarations that give it, and the classes that give it in style sheets that are not at hand. */
const SIGNS: readonly [look: number, declaration: RegExp, classes: RegExp][] = [
  [
    Look.clipped,
    /clip\s*:\s*rect\((?:\s*[01](?:px)?[\s,]*){4}\)|clip-path\s*:\s*inset\(\s*(?:50|100)%/i,
    /sr-?only|visually[-_]?hidden|screen-?reader|show-for-sr|a11y-(?:hidden|text)|off-?screen|element-invisible|assistive-text/i,
  ],
  [Look.keepsLines, /white-space\s*:\s*(?:pre|break-spaces)/i, /(?:^|\s)whitespace-pre/],
  [Look.monospace, /font(?:-family)?\s*:[^;]{0,200}(?:mono|courier|consolas|menlo)/i, /(?:^|\s)font-mono/],
  [
    Look.struck,
    /text-decoration(?:-line)?\s*:[^;]{0,40}line-through/i,
    /(?:^|[\s_-])(?:line-through|strike(?:-?through|-?out)?)(?:\s|$)/i,
  ],
  [Look.raised, /vertical-align\s*:\s*super/i, /(?:^|\s)(?:superscript|align-super)(?:\s|$)/],
  [Look.lowered, /vertical-align\s*:\s*sub/i, /(?:^|\s)(?:subscript|align-sub)(?:\s|$)/],
];

/** Nearly all styles and classes give no look, and one search settles that. */
function lookFinder(column: 1 | 2): (text: string) => number {
  const any = new RegExp(SIGNS.map((sign) => sign[column].source).join("|"), "i");
  return (text) => (any.test(text) ? SIGNS.reduce((sum, sign) => sum | (sign[column].test(text) ? sign[0] : 0), 0) : 0);
}

export const looksOfDeclarations = lookFinder(1);
export const looksOfClasses = lookFinder(2);
