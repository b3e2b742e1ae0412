/** The command line itself is wrong, so the exit status is 2. */
export class UsageError extends Error {}

/** The end of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}
