import { join, posix, sep } from "node:path";
import type { AgentFiles } from "../../api/files.js";
import { hasCode, messageOf } from "../../errors.js";
import { withSlashes } from "../../store/names.js";
import { isWithin } from "../../store/paths.js";
import { escapeRegExp } from "../../text/patterns/wildcards.js";
import { pathFrom } from "../../workspace/access/roots.js";

/** What `workspace.agent()` gives. A backend uses nothing but its files. */
export interface FileAgent {
  readonly files: AgentFiles;
}

/** A framework's path from `/`, without `..`. On Windows a backslash parts names too. */
export const plainPath = (path: unknown): string => posix.resolve("/", String(path).replaceAll("\\", "/"));

/** The first root, for a framework whose paths start at `/`. */
export class Mount {
  readonly #root: string;
  readonly #inMessage: RegExp;

  constructor({ roots: [root = sep] }: AgentFiles) {
    this.#root = root;
    this.#inMessage = new RegExp(`(?<![\\w/])${escapeRegExp(root)}(?:[\\\\/]|\\b(?!-))`, "g");
  }

  /** A path that climbs out is left for the workspace to refuse. */
  toReal(path: string): string {
    return join(this.#root, path);
  }

  holds(real: string): boolean {
    return isWithin(real, this.#root);
  }

  toVirtual(real: string): string {
    return posix.join("/", withSlashes(pathFrom(this.#root, real)));
  }

  /** An error's message, with its paths as the model knows them. */
  explain(error: unknown): string {
    const message = messageOf(error);
    // A near miss quotes the file.
    if (hasCode(error, "no_match") || this.#root === sep) return message;
    return message.replace(this.#inMessage, "/");
  }
}
