// What a change is made of. Steps are stored as JSON, so these shapes are part of the format.
import type { Attributes } from "../store.js";

export interface Content {
  hash: string;
  size: number;
}

export type FileNode = { kind: "file" } & Content & Attributes;

/** What is at a path. */
export type Node = FileNode | ({ kind: "folder" } & Attributes) | { kind: "link"; target: string };

/** Creates or removes one entry, replaces a file with a file or a link with a link, or changes a mode. */
export interface PutStep {
  kind: "put";
  path: string;
  before: Node | null;
  after: Node | null;
}

/** Adds `tail` to a file of `offset` bytes, or takes it off again. */
export interface TailStep {
  kind: "append" | "cut";
  path: string;
  offset: number;
  tail: Content;
}

export interface MoveStep {
  kind: "move";
  path: string;
  to: string;
  /** The size of all that moved, and a hash by which a later change to it is noticed. */
  moved: Content;
}

export type Step = PutStep | TailStep | MoveStep;

export function invert(step: Step): Step {
  if (step.kind === "put") return { ...step, before: step.after, after: step.before };
  if (step.kind === "move") return { ...step, path: step.to, to: step.path };
  return { ...step, kind: step.kind === "append" ? "cut" : "append" };
}

export function pathsOf(step: Step): string[] {
  return step.kind === "move" ? [step.path, step.to] : [step.path];
}

/** The bytes that the step destroys, which history must keep. */
export function contentLost(step: Step): Content | undefined {
  if (step.kind === "put") return step.before?.kind === "file" ? step.before : undefined;
  return step.kind === "cut" ? step.tail : undefined;
}

export function contentAdded(step: Step): Content | undefined {
  return contentLost(invert(step));
}

/** Every hash that the step holds. */
export function contentsOf(step: Step): Content[] {
  if (step.kind === "move") return [step.moved];
  return [contentLost(step), contentAdded(step)].filter((content) => content !== undefined);
}

/** The mode that a step changes, and what to. A mode that was left to the system's default is not known. */
export function modeChange({ before, after }: PutStep): { from: number; to: number } | undefined {
  const [from, to] = [before, after].map((node) => (node?.kind === "link" ? undefined : node?.mode));
  return from === undefined || to === undefined || from === to ? undefined : { from, to };
}

/** Whether two nodes hold the same thing. Modes, owners and times do not count. */
export function sameNode(a: Node | null, b: Node | null): boolean {
  if (a?.kind === "file" && b?.kind === "file") return a.hash === b.hash;
  if (a?.kind === "link" && b?.kind === "link") return a.target === b.target;
  return a?.kind === b?.kind;
}
