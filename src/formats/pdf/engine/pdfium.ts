import { PinfoldError } from "../../../errors.js";
import type { Bitmap } from "../../image/bitmap.js";
import { type Field, type Note, readAnnotations } from "./annotations.js";
import { type Drawing, readDrawings } from "./drawings.js";
import { type Engine, startEngine, withMemory } from "./engine.js";
import { type Glyph, readGlyphs } from "./glyphs.js";

const ERROR_PASSWORD = 4;
const ERROR_SECURITY = 5;
const FLATTENED = 1;
const FORM_OF_SCRIPTS = 2;
const FORM_SETTINGS_BYTES = 256;
const BITMAP_FOUR_BYTES = 4;
const DRAW_ANNOTATIONS_IN_RGBA = 0x01 | 0x10;
const WHITE = 0xffffffff;
/** WebAssembly memory never shrinks, so an engine that has grown past this is dropped. */
const KEEP_ENGINE_BYTES = 128 << 20;

let spare: Engine | undefined;

export async function withPdf<T>(bytes: Uint8Array, use: (pdf: Pdf) => T): Promise<T> {
  const engine = spare ?? (await startEngine());
  // An engine that failed may be in any state, so only success hands it on.
  spare = undefined;
  try {
    const result = withMemory(engine, bytes.length, (address) => {
      engine.HEAPU8.set(bytes, address);
      const handle = engine._FPDF_LoadMemDocument(address, bytes.length, 0);
      if (!handle) throw refusal(engine._FPDF_GetLastError());
      if (engine._FPDF_GetPageCount(handle) === 0) throw damaged();
      const value = withForm(engine, handle, (form) => use(new Pdf(engine, handle, form)));
      engine._FPDF_CloseDocument(handle);
      return value;
    });
    if (engine.HEAPU8.length <= KEEP_ENGINE_BYTES) spare = engine;
    return result;
  } catch (error) {
    throw error instanceof PinfoldError ? error : damaged();
  }
}

/** Without any callbacks, so a form's scripts never run. */
function withForm<T>(engine: Engine, document: number, use: (form: number) => T): T {
  return withMemory(engine, FORM_SETTINGS_BYTES, (settings) => {
    engine.HEAPU8.fill(0, settings, settings + FORM_SETTINGS_BYTES);
    engine.HEAP32[settings / 4] = 2;
    const form = engine._FPDFDOC_InitFormFillEnvironment(document, settings);
    const value = use(form);
    engine._FPDFDOC_ExitFormFillEnvironment(form);
    return value;
  });
}

function refusal(code: number): PinfoldError {
  if (code !== ERROR_PASSWORD && code !== ERROR_SECURITY) return damaged();
  const lock = code === ERROR_PASSWORD ? "a password" : "a certificate or a rights manager, not a plain password";
  return new PinfoldError("locked", `The PDF is protected by ${lock}. Ask for a copy without it.`);
}

export function damaged(): PinfoldError {
  return new PinfoldError("damaged", "The PDF is damaged or cut short, and cannot be opened. Get a fresh copy.");
}

export interface PageContent {
  glyphs: Glyph[];
  drawings: Drawing[];
  fields: Field[];
  notes: Note[];
}

export class Pdf {
  readonly pageCount: number;
  readonly attachmentCount: number;
  /** It is an XFA form, whose real pages are made by scripts. */
  readonly isScripted: boolean;
  readonly #engine: Engine;
  readonly #handle: number;
  readonly #form: number;

  constructor(engine: Engine, handle: number, form: number) {
    this.#engine = engine;
    this.#handle = handle;
    this.#form = form;
    this.pageCount = engine._FPDF_GetPageCount(handle);
    this.attachmentCount = engine._FPDFDoc_GetAttachmentCount(handle);
    this.isScripted = engine._FPDF_GetFormType(handle) === FORM_OF_SCRIPTS;
  }

  /** `undefined` for a page that is damaged. Reading hides the page's annotations, so open the file again to draw it. */
  read(number: number): PageContent | undefined {
    const engine = this.#engine;
    return this.#withPage(number, (page) => {
      const { fields, notes, needsFlattening } = readAnnotations(engine, page, this.#form);
      const contentOf = (loaded: number): PageContent => {
        const textPage = engine._FPDFText_LoadPage(loaded);
        const glyphs = readGlyphs(engine, textPage);
        engine._FPDFText_ClosePage(textPage);
        return { glyphs, drawings: readDrawings(engine, loaded), fields, notes };
      };
      const flattened = needsFlattening && engine._FPDFPage_Flatten(page, 0) === FLATTENED;
      return flattened ? this.#withPage(number, contentOf, 0) : contentOf(page);
    });
  }

  draw(number: number, longSide: number): Bitmap | undefined {
    const engine = this.#engine;
    return this.#withPage(number, (page) => {
      const across = engine._FPDF_GetPageWidth(page);
      const down = engine._FPDF_GetPageHeight(page);
      const toPixels = (points: number): number => Math.round((points * longSide) / Math.max(across, down)) || 1;
      const width = toPixels(across);
      const height = toPixels(down);
      const size = width * height * 4;
      return withMemory(engine, size, (address) => {
        const bitmap = engine._FPDFBitmap_CreateEx(width, height, BITMAP_FOUR_BYTES, address, width * 4);
        engine._FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
        engine._FPDF_RenderPageBitmap(bitmap, page, 0, 0, width, height, 0, DRAW_ANNOTATIONS_IN_RGBA);
        engine._FPDF_FFLDraw(this.#form, bitmap, page, 0, 0, width, height, 0, DRAW_ANNOTATIONS_IN_RGBA);
        engine._FPDFBitmap_Destroy(bitmap);
        return { width, height, pixels: engine.HEAPU8.slice(address, address + size) };
      });
    });
  }

  #withPage<T>(number: number, use: (page: number) => T, form = this.#form): T | undefined {
    const engine = this.#engine;
    const page = engine._FPDF_LoadPage(this.#handle, number - 1);
    if (!page) return undefined;
    engine._FORM_OnAfterLoadPage(page, form);
    const value = use(page);
    engine._FORM_OnBeforeClosePage(page, form);
    engine._FPDF_ClosePage(page);
    return value;
  }
}
