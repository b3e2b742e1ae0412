import type { CommonFlags } from "./flags.js";
import { inRecords } from "./records.js";
import { forOutput, paint, print } from "./terminal.js";

export async function diff(id: string, flags: CommonFlags): Promise<void> {
  const text = await inRecords(flags, (workspace) => workspace.diff(id));
  await print(forOutput(text).replace(/^[-+@].*/gm, colour), "");
}

function colour(line: string): string {
  if (/^(---|\+\+\+) /.test(line)) return paint("bold", line);
  if (line.startsWith("@")) return paint("cyan", line);
  return paint(line.startsWith("+") ? "green" : "red", line);
}
