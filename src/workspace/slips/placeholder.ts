// A comment such as `// ... rest of the file unchanged ...` where the code should be.
import { filledLines, type Slip } from "./slip.js";

/** A line that is only a comment, or only a remark in brackets or between dots. */
const REMARK =
  /^[ \t]*(?:\/\/+|\{?#+|\{?\/\*(?!\*)|<!--|--|;+|%+|\(\*|REM |[*_]*[[(<]|(?:[*'!]|\/\*\*|""") *(?=(?:\.\.\.|…) ?\w)|(?=\.\.\.|…))(.{0,120})$/gm;
/** A comment after code or amid it, and a body of dots alone. */
const REMARK_IN_CODE =
  /[^\s*][ \t]+(?:\/\/|#) (?=.*\w)(.{1,60})$|[^\s*][ \t]*\/\*(.{1,60}?)\*\/|\) *\{ *(\.\.\.|…) *\}/gm;
const CLOSING = /\s*(?:\*+\/\}?|-->|#\}|\*\)|"""|[\])>][*_]*)?\s*$/;
/** Dots at the end alone may be only a manner of speaking, as in "Loading...". */
const ELISION =
  /^(?:\.\.\.|…|⋮|\. \. \.)(?:$|\s|\(?\w+ \w)|^(?:the )?(?:rest|remaining|existing|previous|other|more|same)\b.*(?:\.\.\.|…)$/i;

/** A spread starts with dots too. */
const CODE = /[;={}<>?]|,$/;
/** In these, dots outside a comment are part of the language. */
const HAS_DOTS = /\.(?:py[iw]?|ipynb|ya?ml|rst)$/i;

const KEPT = "unchanged|untouched|the same|same as before|as before|as is|omitted";
const STUFF =
  "code|file|content|implementation|class|function|method|component|import|logic|test|config|style|document|section|line|route|field";
/** It says in so many words that what was there is meant to stay. */
const SAYS_SO = new RegExp(
  `^(?:keep |the |all |your )*(?:rest of|remainder of|remaining|existing|previous|original|other|everything else)\\b.*\\b(?:${KEPT})(?: for brevity)?$` +
    `|^(?:rest|remainder) of (?:the |your )?(?:existing )?(?:${STUFF})e?s?(?: goes| continues)?(?: here)?$` +
    `|^(?:keep |your )?(?:existing|previous|original|unchanged) (?:code|content|implementation)(?: goes| stays)?(?: here)?$` +
    "|(?:其余|其他|原有|现有).*(?:不变|省略)",
  "i",
);
/** A short remark that reads like this is enough if many lines were lost. */
const SUGGESTS =
  /\b(?:unchanged|unmodified|(?<!is )omitted|truncated|identical|snip|as (?:before|above|it is)|the rest)$|^no (?:other |further )?changes\b|^(?:existing|remaining) \w+(?: here)?$|\brest of (?:\w+ ){1,3}here$|^todo:? rest of\b|省略$|unverändert$|inchangée?s?$|sin cambios$/i;
const MOST_SUGGESTING_WORDS = 7;
/** With dots beside it, this is enough if lines were lost too. */
const HINTS = new RegExp(`\\b(?:${KEPT}|rest|remaining|existing|previous|other|more|etc|snip|truncated)\\b`, "i");
/** Prose quotes such code on purpose. */
const PROSE = /\.(?:mdx?|markdown|rst|txt|adoc|prompt)$/i;
const LEAST_LOST_LINES = 5;

export const placeholder: Slip = ({ name, text, old }) => {
  let loss: Loss | undefined;
  const isShorter = text.length < old.length;
  for (const { quote, remark, standsAlone } of remarksIn(text, isShorter && !PROSE.test(name))) {
    const words = remark.replace(/\.\.\.|…|[()[\]]/g, " ").replace(/^[\s<=*_-]+|[\s.>=*_-]+$/g, "");
    const saysSo = SAYS_SO.test(words);
    const isBare = /^\./.test(quote) && standsAlone && !HINTS.test(words);
    const isElision = ELISION.test(remark) && !CODE.test(remark) && !(isBare && (words !== "" || HAS_DOTS.test(name)));
    const suggests =
      isShorter && words.split(" ").length <= MOST_SUGGESTING_WORDS && SUGGESTS.test(withoutExcuse(words));
    if (!(saysSo || isElision || suggests) || old.includes(quote)) continue;
    loss ??= lossOf(old, text);
    const leastLost = saysSo || (isElision && HINTS.test(words)) ? 1 : LEAST_LOST_LINES;
    const isAbridged = isShorter && loss.lines >= leastLost && loss.keepsSome;
    const isQuoted = PROSE.test(name) && (loss.lines === 0 || (!saysSo && /^(?:\{?\/|#)/.test(quote)));
    if (isQuoted || !((saysSo && standsAlone) || isAbridged)) continue;
    const gone = loss.lines > 0 ? `, and ${loss.lines} of the old lines ${loss.lines > 1 ? "are" : "is"} gone` : "";
    return `"${quote}" looks like a placeholder. It was written as it is${gone}.`;
  }
  return undefined;
};

const withoutExcuse = (words: string): string => words.replace(/ for brevity$/i, "");

interface Remark {
  /** As the text has it. */
  quote: string;
  /** Without the signs of a comment. */
  remark: string;
  standsAlone: boolean;
}

function* remarksIn(text: string, alsoInCode: boolean): Generator<Remark> {
  for (const [line, inner = ""] of text.matchAll(REMARK)) {
    yield { quote: line.trim(), remark: inner.replace(CLOSING, "").trim(), standsAlone: true };
  }
  for (const [whole, ...inner] of alsoInCode ? text.matchAll(REMARK_IN_CODE) : []) {
    yield { quote: whole.slice(1).trim(), remark: inner.join("").trim(), standsAlone: false };
  }
}

interface Loss {
  lines: number;
  /** The new text is largely the old one, and not something else altogether. */
  keepsSome: boolean;
}

function lossOf(old: string, text: string): Loss {
  const linesOf = (text: string): string[] => filledLines(text).map((line) => line.trim());
  const [before, after] = [linesOf(old), new Set(linesOf(text))];
  const known = new Set(before);
  const worded = [...after].filter((line) => /\p{L}{2}/u.test(line));
  const kept = worded.filter((line) => known.has(line)).length;
  return { lines: before.filter((line) => !after.has(line)).length, keepsSome: kept > 0 && kept >= worded.length / 3 };
}
