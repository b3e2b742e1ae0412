import * as z from "zod";
import type { JsonSchema } from "../config/issues.js";
import type { Tool } from "./tool.js";

const schemas = new WeakMap<z.ZodObject, JsonSchema>();

/** Plain JSON Schema, which every model's API takes: no `$ref`, no `anyOf`, no marker of a draft. */
export function plainSchema(schema: z.ZodObject): JsonSchema {
  const known = schemas.get(schema);
  if (known) return known;
  const { $schema, ...plain } = z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override: ({ jsonSchema }) => simplify(jsonSchema),
  });
  schemas.set(schema, plain);
  return plain;
}

/** What a model is shown of a tool's arguments. */
export function listedSchema({ input, unlisted }: Pick<Tool, "input" | "unlisted">): JsonSchema {
  const schema = plainSchema(input);
  if (!unlisted) return schema;
  const listed = Object.entries(schema.properties ?? {}).filter(([name]) => !unlisted.includes(name));
  return { ...schema, properties: Object.fromEntries(listed) };
}

function simplify(node: JsonSchema): void {
  if (node.maximum === Number.MAX_SAFE_INTEGER) delete node.maximum;
  if (node.minimum === Number.MIN_SAFE_INTEGER) delete node.minimum;
  delete node.propertyNames;
  // The choices of a union are still checked when the tool is called.
  const choices = (node.anyOf ?? node.oneOf)?.filter((choice) => choice.type !== "null") ?? [];
  delete node.anyOf;
  delete node.oneOf;
  const [first] = choices;
  if (choices.length === 1) Object.assign(node, { ...first, ...node });
  else if (first?.type && choices.every((choice) => choice.type === first.type)) node.type = first.type;
}
