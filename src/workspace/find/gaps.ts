// What a call's walks and searches passed over. Nothing that is denied gets here.
import { hasCode } from "../../errors.js";
import type { Call } from "../call.js";

/** How a link could have mattered to the walk that met it. */
export interface Link {
  /** Where that walk started. */
  top: string;
  asFile: boolean;
  asFolder: boolean;
  /** A glob spells out a way through it. */
  isNamed: boolean;
}

/** Every path is a real one. */
export class Gaps {
  /** By a .gitignore. */
  readonly ignored = new Set<string>();
  readonly links = new Map<string, Link>();
  /** The system refused to open these. */
  readonly unreadable = new Set<string>();
  readonly documents = new Set<string>();
  /** Documents that are text too, and were searched as they are stored. */
  readonly stored = new Set<string>();
  /** With the reason. */
  readonly failed = new Map<string, string>();
  /** How many files a search did cover. */
  filesCovered = 0;
}

const gaps = new WeakMap<Call, Gaps>();

export function gapsOf(call: Call): Gaps {
  const known = gaps.get(call) ?? new Gaps();
  gaps.set(call, known);
  return known;
}

/** Gives the gaps so far, and starts afresh. */
export function takeGaps(call: Call): Gaps {
  const known = gapsOf(call);
  gaps.delete(call);
  return known;
}

/** A name that is not valid UTF-8 can be listed, and is then not found. */
export function isUnreadable(path: string, error: unknown): boolean {
  return hasCode(error, "denied") || (hasCode(error, "not_found") && path.includes("\ufffd"));
}
