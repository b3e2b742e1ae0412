// A comment such as `// ... rest of the file unchanged ...` where the code should be.
import { filledLines, type Slip } from "./slip.js";

/** A line that is only a comment, or only a remark in brackets or between dots. */
const REMARK = /^[ \t]*(?:\/\/+|#+|\{?\/\*(?!\*)|<!--|--|;+|%+|[[(<]|(?=\.\.\.|…))(.{0,120})$/gm;
const CLOSING = /\s*(?:\*+\/\}?|-->|[\])>])?\s*$/;
/** Dots at the end alone may be only a manner of speaking, as in "Loading...". */
const ELISION =
  /^(?:\.\.\.|…)(?:$|\s|\(?\w+ \w)|^(?:the )?(?:rest|remaining|existing|previous|other|more|same)\b.*(?:\.\.\.|…)$/i;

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
/** With dots beside it, this is enough if lines were lost too. */
const HINTS = new RegExp(`\\b(?:${KEPT}|rest|remaining|existing|previous|other|more|etc|snip|truncated)\\b`, "i");
/** Prose quotes such code on purpose. */
const PROSE = /\.(?:mdx?|markdown|rst|txt|adoc|prompt)$/i;
const LEAST_LOST_LINES = 5;

export const placeholder: Slip = ({ name, text, old }) => {
  let loss: Loss | undefined;
  for (const [line, inner = ""] of text.matchAll(REMARK)) {
    const remark = inner.replace(CLOSING, "").trim();
    const words = remark.replace(/\.\.\.|…|[()[\]]/g, " ").replace(/^\s+|[\s.]+$/g, "");
    const saysSo = SAYS_SO.test(words);
    const isBare = /^\s*\./.test(line) && !HINTS.test(words);
    const isElision = ELISION.test(remark) && !CODE.test(remark) && !(isBare && (words !== "" || HAS_DOTS.test(name)));
    if (!(saysSo || isElision) || old.includes(line.trim())) continue;
    loss ??= lossOf(old, text);
    const isAbridged =
      loss.lines >= (HINTS.test(words) ? 1 : LEAST_LOST_LINES) && loss.keepsSome && text.length < old.length;
    const isQuoted = PROSE.test(name) && (loss.lines === 0 || (!saysSo && /^\s*(?:\{?\/|#)/.test(line)));
    if (isQuoted || !(saysSo || isAbridged)) continue;
    const gone = loss.lines > 0 ? `, and ${loss.lines} of the old lines ${loss.lines > 1 ? "are" : "is"} gone` : "";
    return `"${line.trim()}" looks like a placeholder. It was written as it is${gone}.`;
  }
  return undefined;
};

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
