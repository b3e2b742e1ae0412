import { type AST, parseRegExpLiteral } from "@eslint-community/regexpp";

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
