// The body of an async function. `dir` and `lines` are the parameters that tools.json declares.
const tail = lines ?? 1000;
if (tail < 1) throw new Error("lines must be at least 1.");

const files = [];
const counts = new Map();
for (const path of safety.fs.find(dir, "*.log", { type: "file" })) {
  const recent = safety.fs.slice(path, -tail);
  const errors = recent.flatMap((line) => /\b(?:ERROR|FATAL)\b\W*(.*)/.exec(line)?.[1] ?? []);
  const warnings = recent.filter((line) => /\bWARN(ING)?\b/.test(line));
  files.push({ path, lines: recent.length, errors: errors.length, warnings: warnings.length });

  // Errors that differ only in their numbers are the same error.
  for (const error of errors) {
    const message = error.replace(/\d+/g, "N");
    counts.set(message, (counts.get(message) ?? 0) + 1);
  }
}

const commonest = [...counts].sort(([, a], [, b]) => b - a).slice(0, 5);
return { files, commonestErrors: commonest.map(([message, count]) => ({ message, count })) };
