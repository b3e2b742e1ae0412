import { parse, TomlError } from "smol-toml";
import type { Fault } from "./languages.js";

export function findFault(text: string): Fault | undefined {
  try {
    parse(text, { integersAsBigInt: true, maxDepth: Number.POSITIVE_INFINITY });
    return undefined;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const offset = text.split("\n", error.line - 1).reduce((sum, line) => sum + line.length + 1, 0);
    return { offset, message: error.message.replace(/^Invalid TOML document: |\n.*/gs, "") };
  }
}
