// OpenAI's strict mode holds a model to a schema, if that is written in a subset of JSON Schema.
import type { AgentTool } from "../../api/agent.js";
import type { JsonSchema } from "../../config/issues.js";

export interface FunctionOptions {
  /** Sends strict schemas, which hold the model to them. */
  strict?: boolean | undefined;
}

export interface FunctionDefinition {
  name: string;
  description: string;
  parameters: AgentTool["inputSchema"];
  strict: boolean;
}

const FORMATS = ["date-time", "time", "date", "duration", "email", "hostname", "ipv4", "ipv6", "uuid"];

/** A tool with an argument of free form has no strict schema, and keeps its plain one. */
export function toFunction(
  { name, description, inputSchema }: AgentTool,
  options: FunctionOptions,
): FunctionDefinition {
  const strict = options.strict === true && isClosed(inputSchema);
  return { name, description, parameters: strict ? { ...toStrict(inputSchema), type: "object" } : inputSchema, strict };
}

function isClosed(schema: unknown): boolean {
  const { type, items, properties, additionalProperties } = (schema ?? {}) as JsonSchema;
  if (type === "array") return isClosed(items);
  if (type === "object") return !additionalProperties && Object.values(properties ?? {}).every(isClosed);
  return type !== undefined;
}

/** Every key is required, so `null` stands for an absent one. The tools take it as that. */
function toStrict(schema: unknown, isOptional = false): Record<string, unknown> {
  const { default: _, format, ...rest } = schema as JsonSchema;
  const { type, items, properties = {}, required = [] } = rest;
  const fields = Object.entries(properties).map(([key, field]) => [key, toStrict(field, !required.includes(key))]);
  const strict = {
    ...rest,
    ...(format && FORMATS.includes(format) && { format }),
    ...(type === "array" && { items: toStrict(items) }),
    ...(type === "object" && {
      properties: Object.fromEntries(fields),
      required: Object.keys(properties),
      additionalProperties: false,
    }),
  };
  if (!isOptional) return strict;
  const { const: only, ...nullable } = strict;
  const choices = only === undefined ? rest.enum : [only];
  return { ...nullable, type: [type, "null"], ...(choices && { enum: [...choices, null] }) };
}
