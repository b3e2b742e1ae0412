// What the commands print. It is coloured and aligned in a terminal, and plain in a pipe.
import { once } from "node:events";
import { styleText } from "node:util";

type Style = Parameters<typeof styleText>[0];

export const isTerminal: boolean = process.stdout.isTTY === true;

export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return stream.isTTY && stream.hasColors() ? styleText(style, text, { validateStream: false }) : text;
}

/** Names and contents come from agents, and must not move the cursor or forge a line. */
export function harmless(text: string, keep = ""): string {
  const escaped = (character: string): string => `\\u{${character.charCodeAt(0).toString(16)}}`;
  return text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (found) =>
    keep.includes(found) ? found : escaped(found),
  );
}

/** Text from a file: exact in a pipe, and harmless in a terminal. */
export function forOutput(text: string): string {
  return isTerminal ? harmless(text.replaceAll("\r\n", "\n"), "\n\t") : text;
}

/** Waits while the reader is behind, so that a long listing takes no memory. */
export async function print(line: string | Buffer, end = "\n"): Promise<void> {
  if (!process.stdout.write(typeof line === "string" ? line + end : Buffer.concat([line, Buffer.from(end)])))
    await once(process.stdout, "drain");
}

/** Says something that is no part of the command's result. */
export function note(message: string): void {
  process.stderr.write(`${message}\n`);
}

export function complain(message: string): void {
  note(`${paint("red", "pinfold:", process.stderr)} ${harmless(message, "\n\t")}`);
}

/** The command goes on, and ends with status 1. */
export function fail(message: string): void {
  complain(message);
  process.exitCode = 1;
}

/** Aborts at the first Ctrl-C or request to end. The second one ends the process at once, as usual. */
export function onInterrupt(): AbortSignal {
  const controller = new AbortController();
  const interrupt = (): void => {
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    controller.abort();
  };
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}
