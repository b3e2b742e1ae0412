import { PinfoldError } from "../../errors.js";
import { overlap } from "../../store/paths.js";
import type { Files } from "../../store/store.js";
import type { Call } from "../call.js";
import type { Tally } from "./inventory.js";

export interface Transfer {
  /** This machine's own files. */
  disk: Files;
  /** A folder among those. */
  local: string;
  /** A folder in the workspace. */
  stored: string;
  tally: Tally;
}

export interface Transferred {
  files: number;
  bytes: number;
  /** What was left out, and why. */
  problems: string[];
}

export function refuseOverlap({ workspace }: Call, local: string, stored: string): void {
  if (workspace.settings.store || !overlap(local, stored)) return;
  const message = `${local} and ${stored} are the same, or one holds the other. Name another folder, or another --root.`;
  throw new PinfoldError("invalid", message);
}
