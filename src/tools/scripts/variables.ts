import { fillPlaceholders, placeholdersIn } from "../../config/placeholders.js";
import type { Spec } from "./spec.js";

const SECRET_NAME = /key|token|secret|passw|credential|webhook/i;
/** Under a name that does not say otherwise, a shorter value is a setting such as "eu", and a mask would garble text. */
const SECRET_CHARS = 8;

export interface Variables {
  values: [name: string, value: unknown][];
  secrets: string[];
  /** The environment variables that a draft is waiting for. */
  lacking: string[];
}

/** A missing environment variable stops the start, unless the tool is a draft. */
export function variablesOf({ staticVariables, draft, subject }: Spec): Variables {
  const written = staticVariables.flatMap(Object.entries);
  const lacking = placeholdersIn(staticVariables).filter((name) => !process.env[name]);
  if (draft && lacking.length > 0) return { values: [], secrets: [], lacking };
  const filled = fillPlaceholders(staticVariables, `${subject}, in "staticVariables",`);
  return { values: filled.flatMap(Object.entries), secrets: written.flatMap(secretsIn), lacking };
}

function secretsIn([name, written]: [string, unknown]): string[] {
  const placeholders = placeholdersIn(written);
  if (placeholders.length === 0) return SECRET_NAME.test(name) && typeof written === "string" ? [written] : [];
  return placeholders.flatMap((variable) => {
    const value = process.env[variable] ?? "";
    return value.length >= SECRET_CHARS || SECRET_NAME.test(`${name} ${variable}`) ? [value] : [];
  });
}
