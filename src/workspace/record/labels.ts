// A command line or a prompt, as history may keep it. Either may hold secrets that no configuration names.
import type { Recorder } from "./recorder.js";

const MASK = "***";
const MOST_CHARS = 300;
/** Masking sees this much more than is kept, so that a secret across the cut is still known. */
const MASKED_CHARS = 4000;
/** A shorter value of a variable is a word such as "true". */
const SECRET_CHARS = 8;

const SECRET_NAME = String.raw`[\w.-]*(?:key|token|secret|passw(?:or)?d|passphrase|pwd|credential)s?(?![a-z])[\w.-]*`;
const VALUE = String.raw`(?:"[^"]*"?|'[^']*'?|[^\s"'&;]+)`;

/** The first group stays. */
const SHAPES = [
  String.raw`((?<![\w.-])${SECRET_NAME}["']?(?:=|: ?))${VALUE}`,
  String.raw`((?<!\S)--${SECRET_NAME} +)(?!-)${VALUE}`,
  String.raw`(\b(?:bearer|authorization: *(?:basic|token)) +)[\w.~+/=-]+`,
  String.raw`((?<!\S)(?:-u|--user) +["']?[^\s:]+:)[^\s"']+`,
  String.raw`(://[^\s:/@]*:)[^\s/]+(?=@)`,
  String.raw`()\b(?:[sr]k[-_]|gh[opsur]_|github_pat_|glpat-|xox[a-z]-|npm_|hf_|AKIA|AIza|eyJ)[\w.-]{16,}`,
].map((shape) => new RegExp(shape, "gi"));

/** One line with its secrets masked, or nothing if labels are off. */
export function toLabel(
  { settings, secrets }: Pick<Recorder, "settings" | "secrets">,
  text: string | undefined,
): string | undefined {
  if (!settings.record.labels || !text) return undefined;
  const known = secretVariables().reduce(
    (rest, value) => rest.replaceAll(value, MASK),
    secrets.mask(text.slice(0, MASKED_CHARS)),
  );
  const masked = SHAPES.reduce((rest, shape) => rest.replace(shape, `$1${MASK}`), known);
  const line = masked.replace(/[\s\p{Cc}]+/gu, " ").trim();
  return (line.length > MOST_CHARS ? `${line.slice(0, MOST_CHARS).toWellFormed()}…` : line) || undefined;
}

function secretVariables(): string[] {
  const isSecret = new RegExp(`^(?!(?:OLD)?PWD$)${SECRET_NAME}$`, "i");
  return Object.entries(process.env).flatMap(([name, value = ""]) =>
    isSecret.test(name) && value.length >= SECRET_CHARS ? [value] : [],
  );
}
