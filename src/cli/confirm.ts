import { createInterface } from "node:readline/promises";
import { UsageError } from "./usage.js";

/** `deed` finishes the sentence "Add --yes to …". */
export async function confirm(question: string, deed: string): Promise<boolean> {
  const prompt = createInterface({ input: process.stdin, output: process.stderr });
  const ended = new Promise<undefined>((resolve) => prompt.once("close", resolve));
  const answer = await Promise.race([prompt.question(`${question} [y/N] `).catch(() => ""), ended]);
  prompt.close();
  if (answer === undefined && !process.stdin.isTTY)
    throw new UsageError(`Nobody is there to ask. Add --yes to ${deed}.`);
  return /^y(es)?$/i.test(answer?.trim() ?? "");
}
