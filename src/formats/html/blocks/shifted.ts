import { type Span, Style } from "./block.js";

/** These read the same on the line as above it. */
const LEVEL_ANYWAY = /^[\s®™©℠*†‡°]*$/;
const ORDINAL_OR_MARK = /^(?:st|nd|rd|th|\[.*\])$/;

/** Whether a span is raised or lowered, and would mean something else if it were not. */
export function isShifted({ style, text }: Span): boolean {
  return (style & (Style.raised | Style.lowered)) !== 0 && !LEVEL_ANYWAY.test(text);
}

function marked(mark: string, text: string): string {
  const core = text.trim();
  if (LEVEL_ANYWAY.test(core) || ORDINAL_OR_MARK.test(core)) return text;
  return text.replace(core, () => (/^(?:[-−+]?\d+|.)$/u.test(core) ? mark + core : `${mark}(${core})`));
}

/** A power in plain text: `^6`, `^(n+1)`. */
export const raised = (text: string): string => marked("^", text);
/** An index in plain text: `_2`, `_(max)`. */
export const lowered = (text: string): string => marked("_", text);
