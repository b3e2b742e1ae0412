import { messageOf, PinfoldError } from "../../errors.js";
import { toJavaScript } from "./dialects.js";

const MOST_PATTERN_CHARS = 10_000;

const ADVICE: [form: RegExp, advice: string][] = [
  [/\(\?i[:)]/, "Set caseInsensitive instead of (?i)"],
  [/\(\?[-\w]+[:)]|\(\?[>#]/, "It knows no flags, comments or atomic groups in brackets, but for a leading (?i)"],
  [/^\*/, "It is no glob, so any text is .*"],
];

export interface PatternOptions {
  caseInsensitive?: boolean | undefined;
  /** It is matched against a whole text, in which `^` and `$` are the ends of lines. */
  multiline?: boolean | undefined;
  /** `\w` and `\b` know every script. By default they do if the pattern itself goes beyond ASCII. */
  everyScript?: boolean | undefined;
  /** What an error calls it. */
  argument?: string;
}

/** A user's regular expression. It counts whole characters, unless only the looser syntax without `u` can read it. */
export function compilePattern(given: string, options: PatternOptions = {}): RegExp {
  const { argument = "pattern", everyScript = /\P{ASCII}|\\p/iu.test(given) } = options;
  if (given.length > MOST_PATTERN_CHARS) {
    throw new PinfoldError("invalid", `The ${argument} is longer than ${MOST_PATTERN_CHARS} characters. Split it.`);
  }
  const [inlineFlags = ""] = /^\(\?[imsu]+\)/.exec(given) ?? [];
  const source = given.slice(inlineFlags.length);
  const flags = `s${options.caseInsensitive || inlineFlags.includes("i") ? "i" : ""}${options.multiline ? "m" : ""}`;
  try {
    return new RegExp(toJavaScript(source, everyScript), `${flags}u`);
  } catch (strictError) {
    try {
      // The looser syntax would take a property that it does not know for plain letters.
      if (/property/i.test(messageOf(strictError).split(": ").at(-1) ?? "")) throw strictError;
      return new RegExp(source, flags);
    } catch (error) {
      const reason = messageOf(error).split(": ").at(-1);
      const advice = ADVICE.find(([form]) => form.test(source))?.[1] ?? "Put \\ before a literal sign";
      const message = `The ${argument} /${given}/ is not a JavaScript regular expression: ${reason}. ${advice}.`;
      throw new PinfoldError("invalid", message);
    }
  }
}
