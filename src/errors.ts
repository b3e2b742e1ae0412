/** What went wrong, for programs. The message is for models and people. */
export type ErrorCode =
  /** An argument or a setting is wrong. */
  | "invalid"
  /** The path, host or tool is out of the agent's reach. */
  | "denied"
  | "not_found"
  /** The target of a move or copy is already there. */
  | "exists"
  /** The conversation has to read the file first. */
  | "not_read"
  /** Someone else changed the file. */
  | "conflict"
  /** The text to replace is absent, or is there more than once. */
  | "no_match"
  /** The content is of a kind that this call cannot take, or its encoding lacks a character. */
  | "unsupported"
  | "damaged"
  /** A password or an encryption key is missing or wrong. */
  | "locked"
  | "syntax"
  | "too_large"
  /** A quota or a rate limit. */
  | "limited"
  | "timeout"
  | "cancelled"
  /** The disk or the database failed. */
  | "storage"
  /** A request failed, or a service refused it. */
  | "network"
  /** A tool's own code threw. */
  | "failed";

export interface ErrorDetails {
  cause?: unknown;
  /** The message is a tool's whole reply, so `Error: ` is not put before it. */
  verbatim?: boolean;
  /** Nothing was changed, and the same call may well succeed in a moment. */
  transient?: boolean;
}

/** The one error that Pinfold throws. Its message names the cause and the next step. */
export class PinfoldError extends Error {
  override readonly name = "PinfoldError";
  readonly code: ErrorCode;
  readonly verbatim: boolean;
  readonly transient: boolean;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.verbatim = details.verbatim ?? false;
    this.transient = details.transient ?? false;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is PinfoldError {
  return error instanceof PinfoldError && codes.includes(error.code);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `reason` finishes the sentence, and says what would allow it. */
export function denied(reason: string): PinfoldError {
  return new PinfoldError("denied", `Access denied: ${reason}`);
}

export function cancelled(cause?: unknown): PinfoldError {
  return new PinfoldError("cancelled", "The call was cancelled.", { cause });
}

/** How V8 says that it got no memory outside its heap. */
const NO_MEMORY = /^(?:Data cannot be cloned, out of memory\.|Array buffer allocation failed)$/;

export function toPinfoldError(error: unknown): PinfoldError {
  if (error instanceof PinfoldError) return error;
  if (error instanceof Error && error.name === "AbortError") {
    if (error.cause instanceof PinfoldError) return error.cause;
    return cancelled(error);
  }
  if (error instanceof Error && NO_MEMORY.test(error.message)) {
    return new PinfoldError("too_large", "This needs more memory than the process may have. Use a smaller input.", {
      cause: error,
    });
  }
  return new PinfoldError("failed", messageOf(error), { cause: error });
}
