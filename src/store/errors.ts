// The failures that every store reports in the same words.
import { PinfoldError } from "../errors.js";
import { formatDuration } from "../text/quantities.js";
import type { EntryKind } from "./store.js";

export function missing(path: string, kind: "File" | "Directory" | "Path" = "File"): PinfoldError {
  return new PinfoldError("not_found", `${kind} does not exist: ${path}`);
}

export function notAFile(path: string, kind: EntryKind): PinfoldError {
  const problems: Partial<Record<EntryKind, string>> = {
    folder: `Path is a directory, not a file: ${path}. Name a file in it.`,
    link: `${path} is a link that loops, or that has just appeared. Name the file itself.`,
  };
  return new PinfoldError("unsupported", problems[kind] ?? `${path} is a pipe, socket or device, not a regular file.`);
}

export function notAFolder(path: string): PinfoldError {
  return new PinfoldError("invalid", `${path} is not a directory. Name a directory, or use another path.`);
}

export function changedMeanwhile(path: string): PinfoldError {
  const message = `Another program changed ${path} during this call, so it was left alone. Read it and try again.`;
  return new PinfoldError("conflict", message, { transient: true });
}

export function lockTimedOut(names: readonly string[], timeoutMs: number): PinfoldError {
  const message =
    `Timed out after ${formatDuration(timeoutMs)} waiting for the lock on ${names.join(" and ")}. ` +
    "Another change holds it. Try again, or raise limits.lockTimeout.";
  return new PinfoldError("timeout", message, { transient: true });
}
