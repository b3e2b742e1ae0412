// Changes and their files, a line each.
import { sep } from "node:path";
import type { WorkspaceHandle } from "../../../../api/workspace.js";
import { isWithin } from "../../../../store/paths.js";
import { type Change, loadChange } from "../../../../store/records/changes.js";
import { cell, row, showPaths, showTime } from "../../../records.js";
import { harmless, isTerminal, paint } from "../../../terminal.js";

const MOST_NAMED = 3;
const MOST_LABEL_CHARS = 60;

export const ACTION_COLOURS = { create: "green", delete: "red", edit: "blue", replace: "blue", move: "blue" } as const;

/** With `part`, only the change's files at that path are named. */
export async function showChange(workspace: WorkspaceHandle, change: Change, part?: string): Promise<string> {
  const { id, time, agent, action, label, undoes, undoneBy } = change;
  const remarks = [undoes && `undoes ${undoes}`, undoneBy && `undone by ${undoneBy}`].filter(Boolean).join(", ");
  return row(
    paint("yellow", id),
    showTime(time),
    paint("cyan", cell(agent, 11)),
    cell(action, 7),
    await showFiles(workspace, change, part),
    remarks ? paint("dim", `(${remarks})`) : undefined,
    label && paint("dim", `$ ${shortened(label)}`),
  );
}

/** A recorded change is filed under the folder that holds all its files, which tells a person little. */
async function showFiles(workspace: WorkspaceHandle, { id, action, path, to }: Change, part = path): Promise<string> {
  const isSpread = isTerminal && to === undefined && ["record", "restore", "undo"].includes(action);
  const steps = isSpread ? ((await loadChange(workspace.core.store.sql, id, { pathsOnly: true }))?.steps ?? []) : [];
  const files = steps.filter((step) => step.kind !== "put" || (step.before ?? step.after)?.kind !== "folder");
  const paths = [...new Set(files.map((step) => step.path))].filter((file) => isWithin(file, part));
  if (paths.length === 0) return showPaths(workspace, path, to);
  const more = paths.length > MOST_NAMED ? paint("dim", ` and ${paths.length - MOST_NAMED} more`) : "";
  return (
    paths
      .slice(0, MOST_NAMED)
      .map((file) => showPaths(workspace, file))
      .join(", ") + more
  );
}

export function shortened(text: string): string {
  const isLong = isTerminal && text.length > MOST_LABEL_CHARS;
  return harmless(isLong ? `${text.slice(0, MOST_LABEL_CHARS - 1).toWellFormed()}…` : text);
}

/** A sentence from the workspace, with its paths as the rows have them. */
export function showSentence({ roots }: WorkspaceHandle, sentence: string): string {
  const [only] = isTerminal && roots.length === 1 && roots[0] !== sep ? roots : [];
  return harmless(only ? sentence.replaceAll(only + sep, "") : sentence);
}

export function showCounts(added: number, removed: number, width = 0): string {
  return row(paint("green", `+${added}`.padStart(isTerminal ? width : 0)), paint("red", cell(`-${removed}`, width)));
}
