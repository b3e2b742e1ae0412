import { MAX_DEPTH } from "./nesting.js";
import { attribute, type Element, isText, type Node, rawText } from "./tree.js";

export function isShadowRoot(node: Node): boolean {
  return !isText(node) && node.name === "template" && node.attributes.has("shadowrootmode");
}

/** Puts the host's own children into the slots that name them. Each goes into the first such slot. */
function fillSlots(element: Element, waiting: Map<string, Node[]>): void {
  for (const child of element.children) {
    if (isText(child) || isShadowRoot(child)) continue;
    const name = attribute(child, "name");
    const assigned = child.name === "slot" ? waiting.get(name) : undefined;
    if (assigned?.some((node) => !isText(node) || node.raw.trim() !== "")) {
      child.children = assigned;
      waiting.delete(name);
    } else fillSlots(child, waiting);
  }
}

function attach(host: Element, shadow: Element): void {
  const waiting = new Map<string, Node[]>();
  for (const child of host.children) {
    if (child === shadow) continue;
    const slot = isText(child) ? "" : attribute(child, "slot");
    const nodes = waiting.get(slot) ?? [];
    if (nodes.push(child) === 1) waiting.set(slot, nodes);
  }
  fillSlots(shadow, waiting);
  host.children = shadow.children;
}

/** Rearranges the tree as a browser shows it: a declarative shadow root stands in for its host's children. */
export function attachShadowRoots(element: Element): void {
  const shadow = element.children.find(isShadowRoot);
  if (shadow && !isText(shadow)) attach(element, shadow);
  // Slots inside slots could otherwise make the tree deeper than its walks can recurse.
  if (element.depth > MAX_DEPTH) element.children = [{ name: "#text", raw: rawText(element), offset: element.offset }];
  for (const child of element.children) {
    if (isText(child)) continue;
    child.parent = element;
    child.depth = element.depth + 1;
    attachShadowRoots(child);
  }
}
