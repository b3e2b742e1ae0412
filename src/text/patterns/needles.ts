import { type AST, parseRegExpLiteral } from "@eslint-community/regexpp";
import { escapeRegExp } from "./wildcards.js";

const MOST_CLUE_CHARS = 200;

/** Texts of which every match of `pattern` holds at least one, made of the characters that `isPlain` accepts. */
export function needlesOf(pattern: RegExp, isPlain: (char: string) => boolean = () => true): string[] {
  const ofAlternatives = (alternatives: AST.Alternative[]): string[] =>
    alternatives.flatMap(({ elements }) => ofSequence(elements));

  const ofElement = (element: AST.Element): string[] => {
    if (element.type === "Quantifier" && element.min > 0) return ofSequence([element.element]);
    const isGroup = element.type === "CapturingGroup" || (element.type === "Group" && !element.modifiers);
    return isGroup ? ofAlternatives(element.alternatives) : [""];
  };

  const ofSequence = (elements: AST.Element[]): string[] => {
    let best = [""];
    let run = "";
    for (const element of elements) {
      const char = element.type === "Character" ? String.fromCodePoint(element.value) : "";
      run = char && isPlain(char) ? run + char : "";
      const needles = run ? [run] : ofElement(element);
      if (shortestOf(needles) > shortestOf(best)) best = needles;
    }
    return best;
  };

  return ofAlternatives(parseRegExpLiteral(pattern).pattern.alternatives);
}

export const shortestOf = (needles: string[]): number => Math.min(...needles.map((needle) => needle.length));

const isWithinLine = (char: string): boolean => char !== "\n" && char !== "\r";

/** Plain text, within one line, without which `pattern` cannot match. */
export function clueTo(pattern: RegExp): RegExp {
  const source = needlesOf(pattern, isWithinLine).map(escapeRegExp).join("|");
  return new RegExp(source.length <= MOST_CLUE_CHARS ? source : "", pattern.flags);
}

/** Whether `pattern` is no more than a few plain texts within a line. */
export function isPlain(pattern: RegExp): boolean {
  const isText = ({ elements }: AST.Alternative): boolean =>
    elements.length > 0 &&
    elements.every((element) => element.type === "Character" && isWithinLine(String.fromCodePoint(element.value)));
  return pattern.source.length <= MOST_CLUE_CHARS && parseRegExpLiteral(pattern).pattern.alternatives.every(isText);
}
