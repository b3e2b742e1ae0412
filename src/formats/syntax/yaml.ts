import { EVENT_ID, getScalarValue, parseEvents, YAMLException } from "js-yaml";
import type { Fault } from "./fault.js";

/** Helm, Jinja and ERB files become YAML only when they are filled in. `${{ }}` is plain text to YAML. */
const TEMPLATE = /(?<!\$)\{\{-? ?[.$a-z/]|\{%[-+ ]|<%[-= ]/i;
/** The specification wants a closing bracket indented further than its key, but no common parser does. */
const CLOSING_BRACKET = /\n( *)([\]}])/g;

export function findFault(text: string): Fault | undefined {
  const fault = firstFault(text.replace(CLOSING_BRACKET, "\n$1 $2"));
  return fault && !TEMPLATE.test(text) ? fault : undefined;
}

function firstFault(text: string): Fault | undefined {
  try {
    checkNames(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const message = error.reason.replace("deficient indentation", "$&, or an unclosed bracket or quote above");
    return { line: (error.mark?.line ?? 0) + 1, message };
  }
}

/** No values are built, so a program's own tags, such as `!Ref`, are no error, and aliases cannot multiply. */
function checkNames(text: string): void {
  const anchors = new Set<string>();
  const open: { keys: Set<string> | undefined; nodes: number }[] = [];
  for (const event of parseEvents(text, { maxDepth: Number.POSITIVE_INFINITY })) {
    const parent = open.at(-1);
    if (event.type === EVENT_ID.POP) {
      open.pop();
      continue;
    }
    const keys = parent && parent.nodes++ % 2 === 0 ? parent.keys : undefined;
    const anchor = "anchorStart" in event ? text.slice(event.anchorStart, event.anchorEnd) : "";
    if (event.type === EVENT_ID.ALIAS) {
      if (!anchors.has(anchor)) YAMLException.throwAt(text, event.anchorStart, `no anchor is named "${anchor}"`);
      continue;
    }
    anchors.add(anchor);
    if (event.type !== EVENT_ID.SCALAR) {
      open.push({ keys: event.type === EVENT_ID.MAPPING ? new Set() : undefined, nodes: 0 });
    } else if (keys) {
      const key = getScalarValue(text, event);
      if (keys.has(key) && key !== "<<") YAMLException.throwAt(text, event.valueStart, `the key "${key}" is repeated`);
      keys.add(key);
    }
  }
}
