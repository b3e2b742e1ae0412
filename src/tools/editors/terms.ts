// Read and Edit do the text editor's work, and their advice names arguments that it lacks.
import { PinfoldError } from "../../errors.js";
import type { Tool } from "../tool.js";

/** Each pattern is tied to the start or the end of a message, so that none can touch a quote from a file. */
const TERMS: [RegExp, string][] = [
  [/^old_string and new_string/, "old_str and new_str"],
  [/^(old_string appears \d+ times in the file\.).*/, "$1 Add surrounding lines to make it unique."],
  [/^old_string/, "old_str"],
  [/^(.* has not been read in this conversation\.) Use Read on it/, "$1 View it"],
  [/^(.*) Give pages, such as pages="(\d+)-(\d+)"/, "$1 Give pages as view_range, such as [$2, $3]"],
  [/(\n\([^\n]* Go on with) offset=(\d+)\.\)$/, "$1 view_range [$2, -1].)"],
];

function reword(text: string): string {
  return TERMS.reduce((reworded, [pattern, replacement]) => reworded.replace(pattern, replacement), text);
}

export function inEditorTerms(tool: Tool): Tool {
  return {
    ...tool,
    async run(args, call): Promise<unknown> {
      try {
        const result = await tool.run(args, call);
        return typeof result === "string" ? reword(result) : result;
      } catch (error) {
        throw error instanceof PinfoldError ? new PinfoldError(error.code, reword(error.message), error) : error;
      }
    },
  };
}
