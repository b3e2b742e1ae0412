// The two benchmarks' measures of how well extracted text matches labelled text.

export function wordsOf(text) {
  return text.match(/[\p{L}\p{N}_]+/gu) ?? [];
}

function shinglesOf(text) {
  const words = wordsOf(text);
  const count = words.length === 0 ? 0 : Math.max(1, words.length - 3);
  return Array.from({ length: count }, (_, start) => words.slice(start, start + 4).join(" "));
}

function f1Of(precision, recall) {
  return precision + recall === 0 ? 0 : (2 * precision * recall) / (precision + recall);
}

/** Articles are compared by runs of four words, and mixed pages by lower-cased words in any order. */
export function scorePage(set, extracted, labelled) {
  const unitsOf = set === "articles" ? shinglesOf : (text) => wordsOf(text.toLowerCase());
  const [found, wanted] = [unitsOf(extracted), unitsOf(labelled)];
  const balance = new Map();
  for (const unit of wanted) balance.set(unit, (balance.get(unit) ?? 0) + 1);
  for (const unit of found) balance.set(unit, (balance.get(unit) ?? 0) - 1);
  let hits = wanted.length;
  for (const missed of balance.values()) hits -= Math.max(0, missed);
  const bothEmpty = Number(found.length + wanted.length === 0);
  const precision = found.length > 0 ? hits / found.length : bothEmpty;
  const recall = wanted.length > 0 ? hits / wanted.length : bothEmpty;
  return { precision, recall, f1: f1Of(precision, recall) };
}

/** Articles take the F1 of the mean precision and recall, and mixed pages the mean F1. */
export function summarise(set, scores) {
  const mean = (key) => scores.reduce((sum, score) => sum + score[key], 0) / scores.length;
  const [precision, recall] = [mean("precision"), mean("recall")];
  return { f1: set === "articles" ? f1Of(precision, recall) : mean("f1"), precision, recall };
}

/** A row for each set, and for each type of mixed page. Each result has its `set`, `type` and scores. */
export function tabulate(results) {
  const groups = new Map();
  for (const result of results) {
    for (const name of result.set === "mixed" ? ["mixed", `mixed: ${result.type}`] : [result.set]) {
      groups.set(name, [...(groups.get(name) ?? []), result]);
    }
  }
  return [...groups.keys()].sort().map((name) => {
    const group = groups.get(name);
    const figures = Object.entries(summarise(group[0].set, group)).map(([key, value]) => [key, value.toFixed(3)]);
    return { set: name, pages: group.length, ...Object.fromEntries(figures) };
  });
}
