// Why a script ended without a result.
import { formatSize } from "../../../text/quantities.js";
import type { Thrown } from "../guest/bridge.js";
import type { Fault } from "../protocol.js";
import { MEMORY_BYTES } from "./engine.js";

/** The name of the script's code in a stack trace. */
export const SOURCE_NAME = "script.js";
export const RESULT_CHARS = 16_000_000;

export const OUT_OF_MEMORY: Fault = {
  code: "too_large",
  message: `The script needs more than its ${formatSize(MEMORY_BYTES)} of memory. Have it work on a part at a time.`,
};

const TOO_DEEP: Fault = {
  code: "failed",
  message:
    "The script had a stack overflow. Look for a function that calls itself without end, or data nested as deep.",
};

export const STUCK: Fault = {
  code: "failed",
  message: "The script waits for a promise that will never settle, so it could only run out of time.",
};

export const RESULT_TOO_LARGE: Fault = {
  code: "too_large",
  message: `The script's output is too large: over ${RESULT_CHARS} characters. Have it return less, or write a file.`,
};

export function lineOf({ line, stack }: Thrown): number | undefined {
  const frame = stack?.split(`${SOURCE_NAME}:`)[1];
  return frame === undefined ? line : Number.parseInt(frame, 10);
}

export function faultOf({ name, message }: Thrown): Fault {
  if (name === "InternalError" && /out of memory|string too long/.test(message)) return OUT_OF_MEMORY;
  if (name && /^(stack overflow|Maximum call stack size exceeded)$/.test(message)) return TOO_DEEP;
  return { code: "failed", message: name && name !== "Error" ? `${name}: ${message}` : message || "The script threw." };
}
