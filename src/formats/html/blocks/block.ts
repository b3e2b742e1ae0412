import type { Element } from "../dom/tree.js";

export const Style = { strong: 1, emphasis: 2, struck: 4, code: 8, raised: 16, lowered: 32 } as const;

export interface Span {
  /** A `cell` starts the next cell of a row. A `label` names what is only drawn, and is not in the block's text. */
  readonly kind: "text" | "label" | "break" | "image" | "embed" | "checkbox" | "cell";
  text: string;
  /** The sum of its styles. */
  readonly style: number;
  readonly link: Element | undefined;
  readonly element: Element;
}

/** A quote or a list item around a block. */
export interface Frame {
  /** Absent for a quote. */
  readonly list?: Element;
  /** Absent unless the list is ordered. */
  readonly number?: number;
}

/** A paragraph's worth of the page: the unit that is kept or dropped. */
export interface Block {
  readonly kind: "text" | "heading" | "code" | "row" | "rule";
  /** The innermost element that holds all its text. */
  readonly element: Element;
  /** The heading or table that gives it its kind, or else the nearest block-level element. */
  readonly owner: Element;
  /** Outermost first. */
  readonly frames: readonly Frame[];
  readonly spans: readonly Span[];
  /** Empty for a rule, or for pictures and labels alone. */
  readonly text: string;
  readonly language: string;
  /** Where its text starts in the source. */
  readonly offset: number;
}

export function lengthOf(blocks: readonly Block[]): number {
  return blocks.reduce((length, { text }) => length + text.length, 0);
}

/** The share of a block's text that is in links. */
export function linkedShare({ spans, text }: Block): number {
  let length = 0;
  for (const span of spans) if (span.link && span.kind === "text") length += span.text.length;
  return Math.min(1, length / Math.max(1, text.length));
}
