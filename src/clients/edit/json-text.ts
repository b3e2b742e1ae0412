// Adds and removes one member of a JSON text, and leaves every other character, comments too, where it is.
// jsonc-parser's own edits reformat the neighbours, and remove the comments between them.
import { createScanner, type Node } from "jsonc-parser";

const endOf = (node: Node): number => node.offset + node.length;

/** Where the comma is that follows a member. */
function commaAfter(text: string, member: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(member));
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

function splice(text: string, start: number, end: number, inserted = ""): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", offset) + 1))?.[0] ?? "";
}

function styleOf(text: string): { newline: string; step: string } {
  return { newline: text.includes("\r\n") ? "\r\n" : "\n", step: /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  " };
}

function format(text: string, value: unknown, indent: string): string {
  const { newline, step } = styleOf(text);
  return JSON.stringify(value, null, step).replaceAll("\n", newline + indent);
}

/** Adds a last item to a list, or with `key` a last property to an object. */
export function addMember(text: string, parent: Node, value: unknown, key?: string): string {
  const { newline, step } = styleOf(text);
  const last = parent.children?.at(-1);
  const outer = indentAt(text, parent.offset);
  const closing = endOf(parent) - 1;
  const at = text.slice(0, closing).trimEnd().length;
  const hasComma = last !== undefined && commaAfter(text, last) !== undefined;
  const member = (key === undefined ? "" : `${JSON.stringify(key)}: `) + format(text, value, outer + step);
  const tail = (hasComma ? "," : "") + (!last && at === closing ? newline + outer : "");
  const added = splice(text, at, at, newline + outer + step + member + tail);
  return last && !hasComma ? splice(added, endOf(last), endOf(last), ",") : added;
}

export function replaceValue(text: string, node: Node, value: unknown): string {
  return splice(text, node.offset, endOf(node), format(text, value, indentAt(text, node.offset)));
}

/** Removes an item of a list, or the property whose value `node` is. */
export function removeMember(text: string, node: Node): string {
  const member = node.parent?.type === "property" ? node.parent : node;
  const siblings = member.parent?.children ?? [];
  const previous = siblings[siblings.indexOf(member) - 1];
  const comma = commaAfter(text, member) ?? (previous && commaAfter(text, previous));
  // A space stands in for the comma for now, so that the offsets hold.
  const rest = (comma === undefined ? text : splice(text, comma, comma + 1, " ")).slice(endOf(member));
  const head = text.slice(0, member.offset);
  // The line break before the member may be what ends a comment.
  const keepsBreak = !/^[ \t]*\r?\n/.test(rest) && /\/\/.*\s*$/.test(head.slice(previous ? endOf(previous) : 0));
  const start = keepsBreak ? head.length : head.trimEnd().length;
  if (comma === undefined) return splice(text, start, endOf(member));
  return comma < start
    ? splice(splice(text, start, endOf(member)), comma, comma + 1)
    : splice(splice(text, comma, comma + 1), start, endOf(member));
}
