// What is wrong with a rule by its text alone.
import { expandBraces } from "../../../text/patterns/braces.js";
import type { Rule } from "./syntax.js";

const OTHER_LANGUAGES: [form: RegExp, problem: string][] = [
  [
    /^(?:(?:Bash|PowerShell|WebFetch|WebSearch|Read|Edit|Write)$|mcp__|[A-Z]\w+\(.*\)$)/,
    'names a tool, and rules name only paths. "tools" chooses the tools, and "network" the hosts',
  ],
  [
    /^\w+ ?\([^()]*[*/][^()]*\)$|^(?!file:)\w{2,}:|:\*$/i,
    "is in a form that is not known. Give the path alone, or Read(path)",
  ],
  [
    /^\^|^\(\?|.\$\/?$|\\[dw][+*{]|(?:^|\/)\.[*+]\w+\.\*|\.[*+]\\\.|[.\]]\+(?:[/\\]|$)/,
    "looks like a regular expression, and is read as a glob. Write it like *.db",
  ],
  [
    /^(?:\$(?!HOME\b|env:USERPROFILE)[A-Z_]+[/\\]|%(?!USERPROFILE%)\w+%|~\w+\/|(?:\$\(.*\)|\{\w+\}|<\w+>)\/)/,
    "starts with a variable that is not expanded. Write ~/, or put the name in braces after a $",
  ],
  [/^["'`“‘].*["'`”’]$/, "has quotes inside its quotes, which are taken for part of the name. Remove them"],
  [/\s#\s|\/\s+#|^- /, "has a comment or a list's dash, which is taken for part of the name. Remove it"],
  [/\p{Cf}/u, "has a character that cannot be seen, which is taken for part of the name. Type it anew"],
  [
    /^[^{]*(?:[,;] *[*.]|[,;] | \*\.|(?:\/|\.\w+)[,;]\S\S|\/ +\S)|^[^{(]*\|/,
    "looks like several rules. Make each an entry of its own",
  ],
  [/\{[^}]*$|\[[^\]]*$|^\w+\([^)]*$/, "has a bracket that is never closed, which is taken for part of the name"],
  [/\{[^}]*, /, "has a space after a comma in its braces, which is taken for part of the name. Remove it"],
  [
    /\{ [^}]*,|,[^{}]* \}|\{[^}]*[|;]|\.\[\w\w+,\w+\]/,
    "has a choice that is not understood. Write it like *.{db,sqlite}",
  ],
];

/** The rest of a sentence that starts with the rule. */
export function misspelling(rule: Rule): string | undefined {
  try {
    expandBraces(rule.text);
  } catch {
    return "makes too many choices, so its braces are taken for part of the name. Use * or [0-9]";
  }
  // A comment from a .gitignore is meant to match nothing.
  return rule.text.startsWith("#") ? undefined : OTHER_LANGUAGES.find(([form]) => form.test(rule.body))?.[1];
}
