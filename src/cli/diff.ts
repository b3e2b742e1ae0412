import { type CommonFlags, inWorkspace } from "./flags.js";
import { forOutput, paint, print } from "./terminal.js";

export async function diff(id: string, flags: CommonFlags): Promise<void> {
  const text = await inWorkspace(flags, (workspace) => workspace.diff(id));
  await print(forOutput(text).replace(/^[-+@].*/gm, colour), "");
}

function colour(line: string): string {
  if (/^(---|\+\+\+) /.test(line)) return paint("bold", line);
  return paint(line.startsWith("@") ? "cyan" : line.startsWith("+") ? "green" : "red", line);
}
