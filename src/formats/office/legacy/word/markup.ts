import { escapeUTF8 } from "entities/escape";
import type { Properties } from "./properties.js";

/** XML cannot hold every character. */
export const escaped = (text: string): string => escapeUTF8(text.toWellFormed().replace(/[\p{Cc}\ufffe\uffff]/gu, ""));

/** Nothing, if there is no value. */
export function setting(name: string, value: string | number | boolean | undefined): string {
  return value === undefined ? "" : `<${name} val="${escaped(String(value))}"/>`;
}

export function runSettings(properties: Properties, fonts: readonly string[]): string {
  const font = fonts[properties.number("font") ?? -1];
  const settings = [
    ...(["b", "i", "strike", "dstrike", "vanish"] as const).map((name) => setting(name, properties.flag(name))),
    setting("rStyle", properties.number("style")),
    setting("vertAlign", ["baseline", "superscript", "subscript"][properties.number("script") ?? -1]),
    setting("position", properties.number("shift")),
    setting("sz", properties.number("size")),
    font ? `<rFonts ascii="${escaped(font)}"/>` : "",
    properties.flag("deleted") ? "<del/>" : "",
  ];
  return `<rPr>${settings.join("")}</rPr>`;
}

export function paragraphSettings(properties: Properties): string {
  const list = setting("numId", properties.number("list")) + setting("ilvl", properties.number("listDepth"));
  return `${setting("outlineLvl", properties.number("outline"))}<numPr>${list}</numPr>`;
}
