// What zod found wrong, in sentences that name the key. They never quote a value, which may be a secret.
import * as z from "zod";
import { suggest } from "../text/suggest.js";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

const MOST_ISSUES = 5;

/** `noun` is what a key is called: "key" or "argument". */
export function describeIssues(error: z.ZodError, schema: z.ZodType, input: unknown, noun: string): string {
  const sentences = error.issues.flatMap((issue) => {
    if (issue.code === "unrecognized_keys") {
      const known = keysAt(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), issue.path);
      return issue.keys.map((key) => `Unknown ${noun} "${nameOf([...issue.path, key])}". ${suggest(key, known)}`);
    }
    const subject = issue.path.length > 0 ? `The ${noun} "${nameOf(issue.path)}"` : "The value";
    if (valueAt(input, issue.path) === undefined) return `${subject} is missing.`;
    const reason = issue.message.replace(/^(Invalid (input|option)|Too (small|big)): /, "").replace(/\.$/, "");
    return `${subject} is wrong: ${reason}.`;
  });
  return sentences.slice(0, MOST_ISSUES).join(" ");
}

function nameOf(path: PropertyKey[]): string {
  return z.core.toDotPath(path);
}

function valueAt(input: unknown, path: PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], input);
}

function keysAt(root: JsonSchema, path: PropertyKey[]): string[] {
  let schema: unknown = root;
  for (const key of path) {
    const { properties, items, additionalProperties } = (schema ?? {}) as JsonSchema;
    schema = properties?.[String(key)] ?? items ?? additionalProperties;
  }
  return Object.keys((schema as JsonSchema | undefined)?.properties ?? {}).filter((key) => key !== "$schema");
}
