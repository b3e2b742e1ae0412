import { parseAllDocuments } from "yaml";
import type { Fault } from "./languages.js";

/** Helm, Jinja and ERB files become YAML only when they are filled in. `${{ }}` is plain text to YAML. */
const TEMPLATE = /(?<!\$)\{\{-? ?[.$a-z/]|\{%[-+ ]|<%[-= ]/i;

export function findFault(text: string): Fault | undefined {
  // The failsafe schema resolves no tags, so a program's own, such as `!Ref`, are no error.
  const documents = parseAllDocuments(text, { schema: "failsafe", prettyErrors: false, logLevel: "silent" });
  const errors = documents.flatMap((document) => document.errors);
  if (errors.some(({ code }) => code === "RESOURCE_EXHAUSTION")) return undefined;
  const [first] = errors.sort((a, b) => a.pos[0] - b.pos[0]);
  return first && !TEMPLATE.test(text) ? { offset: first.pos[0], message: first.message } : undefined;
}
