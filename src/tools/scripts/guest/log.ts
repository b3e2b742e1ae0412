import type { Guest, Parts } from "./bridge.js";

export function logPart({ stringify }: Guest): Parts["log"] {
  function show(value: unknown): string {
    if (typeof value !== "object" || value instanceof Error || value instanceof RegExp) return String(value);
    try {
      return stringify(value) ?? "undefined";
    } catch {
      return "[an object that JSON cannot hold]";
    }
  }
  return { format: (values) => values.map(show).join(" ") };
}
