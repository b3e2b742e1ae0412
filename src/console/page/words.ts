// How records are put for a person.
import type { Op, Status } from "../../store/records/audit.js";
import type { Action } from "../../store/records/changes.js";

export const STATUS_NAMES: Record<Status, string> = {
  ok: "OK",
  denied: "Denied",
  limited: "Alert",
  conflict: "Conflict",
  not_found: "Not found",
  error: "Error",
};

export const OP_NAMES: Record<Op, string> = {
  read: "Read",
  write: "Write",
  move: "Move",
  delete: "Delete",
  list: "List",
  search: "Search",
  undo: "Undo",
  fetch: "Fetch",
  call: "Call",
};

export const ACTION_NAMES: Record<Action, string> = {
  create: "Created",
  edit: "Edited",
  append: "Appended",
  move: "Moved",
  copy: "Copied",
  delete: "Deleted",
  record: "Recorded",
  restore: "Restored",
  undo: "Undo",
};

const NUMBER = new Intl.NumberFormat();
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const MINUTE = new Intl.DateTimeFormat(undefined, { timeStyle: "short", hourCycle: "h23" });
const DAY = new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" });

export function showNumber(amount: number): string {
  return NUMBER.format(amount);
}

/** To the second for today, and with the day otherwise. */
export function showTime(time: string | number): string {
  const date = new Date(time);
  const isToday = date.toDateString() === new Date().toDateString();
  return isToday ? CLOCK.format(date) : `${DAY.format(date)}, ${MINUTE.format(date)}`;
}

/** Control characters, and those that turn text around, are spelt out, so that nothing can pose as something else. */
export function visible(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (found) => {
    const code = found.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : `\\u{${code.toString(16)}}`;
  });
}

/** A path from its root, if there is only one. */
export function fromRoot(path: string, roots: readonly string[]): string {
  const [root] = roots;
  if (root === undefined || roots.length > 1 || !path.startsWith(root)) return path;
  if (path === root) return ".";
  return /[\\/]/.test(path.charAt(root.length)) ? path.slice(root.length + 1) : path;
}

/** A sentence with its paths from the root, if there is only one. */
export function shortenPaths(message: string, roots: readonly string[]): string {
  return roots.length === 1 ? message.replaceAll(` ${roots[0]}/`, " ") : message;
}
