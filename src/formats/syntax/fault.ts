/** Where a parser gave up. */
export interface Fault {
  line: number;
  message: string;
}

/** The line, from 1, that an index into the text lies on. */
export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split("\n").length;
}
