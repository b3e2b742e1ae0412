import * as z from "zod";
import { READS, tool } from "../../tool.js";
import type { Value } from "./operators.js";
import { evaluate } from "./parse.js";

export const evalExpression = tool({
  name: "evalExpression",
  description:
    "Works out arithmetic, comparisons and logic. It knows + - * / % **, == != < <= > >=, && || !, a ? b : c " +
    "and brackets, and no functions.",
  input: z.object({
    expression: z.string().describe("Such as price * (1 + tax) > 100."),
    variables: z.record(z.string(), z.unknown()).optional().describe("Numbers, booleans or strings, by name."),
  }),
  op: "call",
  annotations: READS,
  masked: true,
  run: async ({ expression, variables }): Promise<Value> => evaluate(expression, variables),
});
