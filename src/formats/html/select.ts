import type { Block } from "./blocks.js";
import type { Element } from "./tree.js";

const CLUTTER = /^(?:nav|footer|aside|form|button)$/;

function isClutter(element: Element | undefined): boolean {
  return element !== undefined && (CLUTTER.test(element.name) || isClutter(element.parent));
}

export function mainContent(blocks: readonly Block[]): Block[] {
  return blocks.filter(({ element }) => !isClutter(element));
}
