import * as z from "zod";
import type { Param } from "./spec.js";

const TYPES = {
  STRING: z.string(),
  INTEGER: z.int(),
  NUMBER: z.number(),
  BOOLEAN: z.boolean(),
  ARRAY: z.array(z.unknown()),
  OBJECT: z.record(z.string(), z.unknown()),
};

export function inputOf(params: Param[]): z.ZodObject {
  const fields = params.map(({ name, description, type, required }) => {
    const plain = TYPES[type ?? "STRING"];
    const field = required ? plain : plain.optional();
    return [name, description ? field.describe(description) : field];
  });
  return z.object(Object.fromEntries(fields));
}

/** Test values are usually strings, whatever the type. They are read as a model's arguments would be. */
export function testArgumentsOf(params: Param[]): Record<string, unknown> {
  return Object.fromEntries(params.map(({ name, testValue }) => [name, testValue]));
}
