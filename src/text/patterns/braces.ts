import { PinfoldError } from "../../errors.js";

const MOST_CHOICES = 1000;

/**
 * `a{b,c}` as `ab` and `ac`, and `{08..10}` as `08`, `09` and `10`. `*.{ts}` is a list of one, and also stands for
 * itself. Other braces are plain characters.
 */
export function expandBraces(glob: string): string[] {
  const done: string[] = [];
  const pending = [glob];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const expanded = expandFirst(next);
    if (expanded) pending.push(...expanded.reverse());
    else done.push(next);
    if (done.length + pending.length > MOST_CHOICES) {
      const message = `The braces in the glob ${glob} make more than ${MOST_CHOICES} choices. Use * or [0-9].`;
      throw new PinfoldError("invalid", message);
    }
  }
  return done;
}

function expandFirst(glob: string): string[] | undefined {
  const open: { start: number; commas: number[] }[] = [];
  for (const { 0: sign, index } of glob.matchAll(/\\.|[{,}]/gs)) {
    if (sign === "{") open.push({ start: index, commas: [] });
    else if (sign === ",") open.at(-1)?.commas.push(index);
    const closed = sign === "}" && open.pop();
    if (!closed) continue;
    const { start, commas } = closed;
    const parts = [start, ...commas].map((from, at) => glob.slice(from + 1, commas[at] ?? index));
    const inner = glob.slice(start + 1, index);
    const isExtension = glob[start - 1] === "." && /^\w+$/.test(inner);
    const choices = commas.length > 0 ? parts : isExtension ? [inner, `\\{${inner}\\}`] : rangeOf(inner);
    if (choices) return choices.map((choice) => glob.slice(0, start) + choice + glob.slice(index + 1));
  }
  return undefined;
}

function rangeOf(text: string): string[] | undefined {
  if (/^[a-z]\.\.[a-z]$/i.test(text)) return [`[${text[0]}-${text[3]}]`];
  const [, first, last] = /^(\d+)\.\.(\d+)$/.exec(text) ?? [];
  if (!first || !last) return undefined;
  const width = /(?:^|\.)0\d/.test(text) ? Math.max(first.length, last.length) : 0;
  const length = Math.min(Math.abs(Number(last) - Number(first)), MOST_CHOICES) + 1;
  return Array.from({ length }, (_, step) => `${Math.min(Number(first), Number(last)) + step}`.padStart(width, "0"));
}
