/** Edits of one character, a swap of two neighbours counting as one. */
function distance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        (previous[j] ?? 0) + 1,
        (row[j - 1] ?? 0) + 1,
        (previous[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? (twoBack[j - 2] ?? 0) + 1 : Number.POSITIVE_INFINITY,
      );
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length] ?? 0;
}

const stemOf = (name: string): string => name.replace(/(?<=.)\.[^.]*$/, "");

/** The choices that `typed` is probably a slip for, nearest first. */
export function nearNames(typed: string, choices: Iterable<string>, limit = 3): string[] {
  const wanted = typed.toLowerCase();
  const tolerance = Math.min(3, Math.max(1, Math.floor(wanted.length / 3)));
  const near: { choice: string; score: number }[] = [];
  for (const choice of choices) {
    const name = choice.toLowerCase();
    const edits = Math.abs(name.length - wanted.length) > tolerance ? tolerance + 1 : distance(wanted, name);
    // Any one letter is a single edit from any other.
    const isSlip = edits <= tolerance && edits < Math.max(name.length, wanted.length);
    if (isSlip || stemOf(name) === stemOf(wanted)) near.push({ choice, score: edits });
  }
  return near
    .sort((a, b) => a.score - b.score)
    .slice(0, limit)
    .map(({ choice }) => choice);
}

/** A sentence that offers the nearest choice, or else lists them all. */
export function suggest(typed: string, choices: readonly string[]): string {
  const [nearest] = nearNames(typed, choices);
  if (nearest) return `Did you mean "${nearest}"?`;
  return choices.length > 0 ? `The choices are: ${choices.join(", ")}.` : "There are none.";
}
