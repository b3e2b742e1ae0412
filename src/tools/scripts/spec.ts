// A script file, in Spring AI Playground's form. There, `null` stands for a key that is absent.
import { dirname } from "node:path";
import * as z from "zod";
import { describeIssues } from "../../config/issues.js";
import { readJsonFile, readOwnText } from "../../config/json-file.js";
import { resolvePath } from "../../config/settings.js";
import { PinfoldError } from "../../errors.js";
import { TOOL_NAME } from "../tool.js";

const list = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const globalName = z
  .string()
  .min(1)
  .refine((name) => name !== "__proto__", "JavaScript keeps that name for itself");

const param = z.object({
  name: globalName,
  description: z.string().nullish(),
  type: z
    .string()
    .toUpperCase()
    .pipe(z.enum(["STRING", "INTEGER", "NUMBER", "BOOLEAN", "ARRAY", "OBJECT"]))
    .nullish(),
  required: z.boolean().nullish(),
  testValue: z.unknown().optional(),
});

const overrides = z.object({
  fileRead: z.boolean().nullish(),
  fileWrite: z.boolean().nullish(),
  networkMode: z
    .string()
    .toLowerCase()
    .pipe(z.enum(["strict", "allowlist", "blocked", "open"]))
    .nullish(),
  hostsAllow: list(z.string()),
});

const spec = z.object({
  name: z.string().regex(TOOL_NAME.pattern, `expected ${TOOL_NAME.rule}`),
  description: z.string().nullish(),
  params: list(param),
  staticVariables: list(z.record(globalName, z.unknown())),
  sandboxOverrides: overrides.nullish(),
  code: z.string().nullish(),
  codeFile: z.string().min(1).nullish(),
  draft: z.boolean().nullish(),
});

export type Param = z.output<typeof param>;

export interface Spec extends Omit<z.output<typeof spec>, "code" | "codeFile"> {
  /** Names the tool and its file at the start of a sentence. */
  subject: string;
  code: string;
  /** An absolute path. */
  codeFile: string | undefined;
}

export async function readSpecs(path: string): Promise<Spec[]> {
  const content = await readJsonFile(path, `The script file ${path}`);
  // A file with a single tool may leave out the brackets.
  return Promise.all([content].flat().map((entry, index) => toSpec(entry, index, path)));
}

export function unusable({ subject }: Pick<Spec, "subject">, problem: string): PinfoldError {
  return new PinfoldError("invalid", `${subject} cannot be used. ${problem}`);
}

async function toSpec(entry: unknown, index: number, path: string): Promise<Spec> {
  const { name } = Object(entry);
  const subject = `${name && typeof name === "string" ? `The tool "${name}"` : `Tool ${index + 1}`} in ${path}`;
  const { data, error } = spec.safeParse(entry);
  if (error) throw unusable({ subject }, describeIssues(error, spec, entry, "key"));

  const names = [...data.params.map(({ name }) => name), ...data.staticVariables.flatMap(Object.keys)];
  const twice = names.find((name, at) => names.indexOf(name) < at);
  if (twice) throw unusable({ subject }, `"${twice}" is named twice in "params" and "staticVariables". Rename one.`);

  if (!data.code === !data.codeFile) throw unusable({ subject }, 'Give it one of the keys "code" and "codeFile".');
  const codeFile = data.codeFile ? resolvePath(data.codeFile, dirname(path)) : undefined;
  const code = codeFile && (await readOwnText(codeFile, `${subject} cannot be used. Its "codeFile" ${codeFile}`));
  return { ...data, subject, codeFile, code: code ?? data.code ?? "" };
}
