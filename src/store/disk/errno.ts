import { type ErrorCode, messageOf, PinfoldError, toPinfoldError } from "../../errors.js";
import { missing } from "../errors.js";

const EXPLANATIONS: Record<string, [ErrorCode, (path: string) => string]> = {
  EACCES: ["denied", (path) => `The system denies permission for ${path}. Check its owner and mode, and its folder's.`],
  EPERM: ["denied", (path) => `The system does not permit this on ${path}. Check its owner and attributes.`],
  EROFS: ["denied", (path) => `${path} is on a read-only file system. Write somewhere else.`],
  ENOSPC: ["storage", (path) => `No space left on the disk that holds ${path}. Free some space and try again.`],
  EDQUOT: ["storage", (path) => `The system's disk quota is used up at ${path}. Free some space and try again.`],
  EFBIG: ["too_large", (path) => `${path} would be larger than the system allows. Split the content.`],
  EIO: ["storage", (path) => `The disk reported an I/O error at ${path}. Check the disk and try again.`],
  EEXIST: ["storage", (path) => `Something else is in the way at ${path}. Move it away.`],
  ENAMETOOLONG: ["invalid", (path) => `The name is too long for the file system: ${path}. Use a shorter one.`],
  ELOOP: ["invalid", (path) => `${path} leads through a loop of links. Name the file itself.`],
  ENOTDIR: ["not_found", (path) => `${path} does not exist: a part of that path is a file, not a directory.`],
  EXDEV: ["unsupported", (path) => `${path} cannot be renamed onto another device. Copy it instead.`],
};

const TRANSIENT = new Set(["EBUSY", "EAGAIN", "EMFILE", "ENFILE"]);

export function errnoOf(error: unknown): string | undefined {
  const system = error instanceof PinfoldError ? error.cause : error;
  return system instanceof Error && "code" in system && typeof system.code === "string" ? system.code : undefined;
}

export function isAbsence(error: unknown): boolean {
  return errnoOf(error) === "ENOENT" || errnoOf(error) === "ENOTDIR";
}

/** A system error in words, about `path` and not the descriptor or temporary file that stood for it. */
export function explain(cause: unknown, path: string): PinfoldError {
  const errno = errnoOf(cause);
  if (cause instanceof PinfoldError || !errno || errno === "ABORT_ERR") return toPinfoldError(cause);
  if (errno === "ENOENT") return new PinfoldError("not_found", missing(path).message, { cause });
  // On Windows a scanner or an indexer that has the file open makes a rename fail for a moment.
  const scanned = process.platform === "win32" && errno === "EPERM" && messageOf(cause).includes("rename");
  if (TRANSIENT.has(errno) || scanned) {
    const message = `${path} is busy or is a mount point, or too many files are open (${errno}). Try again.`;
    return new PinfoldError("storage", message, { cause, transient: true });
  }
  const [code, describe] = EXPLANATIONS[errno] ?? ["storage", () => `The system reported ${errno} for ${path}.`];
  return new PinfoldError(code, describe(path), { cause });
}

export function stateRemoved(state: string, cause?: unknown): PinfoldError {
  const message = `The state folder ${state} was removed while in use, so calls cannot be recorded. Start Pinfold again.`;
  return new PinfoldError("storage", message, { cause });
}
