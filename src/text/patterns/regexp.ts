import { messageOf, PinfoldError } from "../../errors.js";

const MOST_PATTERN_CHARS = 10_000;

/** A user's regular expression. It counts whole characters, unless only the looser syntax without `u` can read it. */
export function compilePattern(source: string, ignoresCase = false, argument = "pattern"): RegExp {
  if (source.length > MOST_PATTERN_CHARS) {
    throw new PinfoldError("invalid", `The ${argument} is longer than ${MOST_PATTERN_CHARS} characters. Split it.`);
  }
  const flags = ignoresCase ? "si" : "s";
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    try {
      return new RegExp(source, flags);
    } catch (error) {
      const reason = messageOf(error).split(": ").at(-1);
      const advice = source.includes("(?i)") ? "Set caseInsensitive instead of (?i)" : "Put \\ before a literal sign";
      const message = `The ${argument} /${source}/ is not a JavaScript regular expression: ${reason}. ${advice}.`;
      throw new PinfoldError("invalid", message);
    }
  }
}
