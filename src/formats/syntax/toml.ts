import { parse, TomlError } from "smol-toml";
import type { Fault } from "./fault.js";

export function findFault(text: string): Fault | undefined {
  try {
    parse(text, { integersAsBigInt: true, maxDepth: Number.POSITIVE_INFINITY });
    return undefined;
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return { line: error.line, message: error.message.replace(/^Invalid TOML document: |\n.*/gs, "") };
  }
}
