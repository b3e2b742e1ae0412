import type { Box } from "../geometry.js";
import { boxOf, type Engine, floatAt, scratchBox, stringFrom } from "./engine.js";

const WIDGET = 20;
/** Links, and the windows in which notes open. */
const SILENT = new Set([2, 16]);
/** What people call the other subtypes. Those without a name are drawings. */
const NOUNS: Record<number, string> = {
  1: "Note",
  3: "Typed on the page",
  9: "Highlight",
  10: "Underline",
  11: "Underline",
  12: "Struck out",
  13: "Stamp",
  14: "Insertion",
  15: "Handwriting",
  17: "Attached file",
  24: "Watermark",
  28: "Marked for redaction",
};
/** Their words may be only in their looks. */
const DRAWN_TEXT = new Set([3, 13, 24]);
const STRIKE_OUT = 12;
const FLAG_HIDDEN = 2;
const FLAG_NO_VIEW = 32;
const FIELD = { button: 1, checkBox: 2, radio: 3, combo: 4, list: 5, signature: 7 };

export interface Field extends Box {
  name: string;
  value: string;
}

export interface Note {
  noun: string;
  author: string;
  text: string;
  /** The stretches of text that it marks. */
  marked: Box[];
  strikes: boolean;
}

export interface Annotations {
  fields: Field[];
  notes: Note[];
  /** Some have text in their looks, which becomes the page's own once it is flattened. The others are now hidden. */
  needsFlattening: boolean;
}

export function readAnnotations(engine: Engine, page: number, form: number): Annotations {
  const found: Annotations = { fields: [], notes: [], needsFlattening: false };
  for (let i = 0, total = engine._FPDFPage_GetAnnotCount(page); i < total; i++) {
    const handle = engine._FPDFPage_GetAnnot(page, i);
    const subtype = engine._FPDFAnnot_GetSubtype(handle);
    if (handle && !SILENT.has(subtype) && !(engine._FPDFAnnot_GetFlags(handle) & (FLAG_HIDDEN | FLAG_NO_VIEW))) {
      const annotation = new Annotation(engine, handle, form);
      const note = subtype === WIDGET ? undefined : annotation.note(subtype);
      if (note) found.notes.push(note);
      else found.fields.push(...annotation.field());
      if (note ? DRAWN_TEXT.has(subtype) && !note.text : annotation.fieldType() === FIELD.signature)
        found.needsFlattening = true;
      else engine._FPDFAnnot_SetFlags(handle, FLAG_HIDDEN);
    }
    engine._FPDFPage_CloseAnnot(handle);
  }
  return found;
}

class Annotation {
  readonly #engine: Engine;
  readonly #handle: number;
  readonly #form: number;

  constructor(engine: Engine, handle: number, form: number) {
    this.#engine = engine;
    this.#handle = handle;
    this.#form = form;
  }

  note(subtype: number): Note {
    const engine = this.#engine;
    const marked = Array.from({ length: engine._FPDFAnnot_CountAttachmentPoints(this.#handle) }, (_, i) => {
      engine._FPDFAnnot_GetAttachmentPoints(this.#handle, i, engine.scratch);
      const [xs, ys] = [[0, 2, 4, 6].map((at) => floatAt(engine, at)), [1, 3, 5, 7].map((at) => floatAt(engine, at))];
      return boxOf(Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys));
    });
    const strikes = subtype === STRIKE_OUT;
    if (strikes && marked.length === 0) marked.push(this.#box());
    return {
      noun: NOUNS[subtype] ?? "Drawing",
      author: this.#entry("T"),
      text: this.#entry("Contents"),
      marked,
      strikes,
    };
  }

  fieldType(): number {
    return this.#engine._FPDFAnnot_GetFormFieldType(this.#form, this.#handle);
  }

  /** A button holds nothing. */
  field(): Field[] {
    const type = this.fieldType();
    if (type === FIELD.button) return [];
    // Generated names are paths such as `form[0].page[0].surname[0]`.
    const name = (this.#property("Name") || this.#entry("T")).replace(/^.*\]\.|\[0\]$/g, "");
    const label = this.#property("AlternateName");
    const choice = type === FIELD.radio ? ` = ${this.#property("ExportValue")}` : "";
    return [
      {
        ...this.#box(),
        name: (label && label !== name ? `${name} (${label})` : name) + choice,
        value: this.#value(type),
      },
    ];
  }

  #value(type: number): string {
    const [engine, form, handle] = [this.#engine, this.#form, this.#handle];
    if (type === FIELD.signature)
      return this.#withKey("V", (key) => engine._FPDFAnnot_HasKey(handle, key)) ? "signed, not verified" : "not signed";
    if (type === FIELD.checkBox || type === FIELD.radio) {
      // The state picks the looks, so it is what a reader sees. PDFium also wants those looks to exist.
      const state = this.#entry("AS");
      return (state ? state !== "Off" : engine._FPDFAnnot_IsChecked(form, handle)) ? "ticked" : "not ticked";
    }
    const options = type === FIELD.combo || type === FIELD.list ? engine._FPDFAnnot_GetOptionCount(form, handle) : 0;
    const chosen = Array.from({ length: options }, (_, i) => i)
      .filter((i) => engine._FPDFAnnot_IsOptionSelected(form, handle, i))
      .map((i) =>
        stringFrom(engine, (address, size) => engine._FPDFAnnot_GetOptionLabel(form, handle, i, address, size)),
      );
    return chosen.join(", ") || this.#property("Value") || this.#entry("V");
  }

  #box(): Box {
    this.#engine._FPDFAnnot_GetRect(this.#handle, this.#engine.scratch);
    return scratchBox(this.#engine);
  }

  #property(name: "Name" | "AlternateName" | "Value" | "ExportValue"): string {
    const get = this.#engine[`_FPDFAnnot_GetFormField${name}`];
    return stringFrom(this.#engine, (address, size) => get(this.#form, this.#handle, address, size));
  }

  #entry(name: string): string {
    const engine = this.#engine;
    return this.#withKey(name, (key) =>
      stringFrom(engine, (address, size) => engine._FPDFAnnot_GetStringValue(this.#handle, key, address, size)),
    );
  }

  #withKey<T>(name: string, use: (key: number) => T): T {
    this.#engine.HEAPU8.set(Buffer.from(`${name}\0`), this.#engine.scratch);
    return use(this.#engine.scratch);
  }
}
