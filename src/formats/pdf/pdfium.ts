import { PDFiumModule } from "@hyzyla/pdfium";
import { PinfoldError } from "../../errors.js";
import type { Bitmap } from "../image/bitmap.js";

// The package's own classes never close a page that was read for its text, and cannot flatten one.
type Engine = Awaited<ReturnType<typeof PDFiumModule>> & {
  _FPDF_InitLibrary(): void;
  _FPDFPage_GetAnnotCount(page: number): number;
  _FPDFPage_Flatten(page: number, usage: number): number;
};

const ERROR_PASSWORD = 4;
const ERROR_SECURITY = 5;
const FLATTENED = 1;
const OBJECT_IMAGE = 3;
const OBJECT_FORM = 5;
const BITMAP_FOUR_BYTES = 4;
const DRAW_ANNOTATIONS_IN_RGBA = 0x01 | 0x10;
const WHITE = 0xffffffff;
/** WebAssembly memory never shrinks, so an engine that has grown past this is dropped. */
const KEEP_ENGINE_BYTES = 128 << 20;

let spare: Engine | undefined;

async function startEngine(): Promise<Engine> {
  const engine = (await PDFiumModule({})) as Engine;
  engine._FPDF_InitLibrary();
  return engine;
}

export async function withPdf<T>(bytes: Uint8Array, use: (pdf: Pdf) => T): Promise<T> {
  const engine = spare ?? (await startEngine());
  // An engine that failed may be in any state, so only success hands it on.
  spare = undefined;
  try {
    const result = withMemory(engine, bytes.length, (address) => {
      engine.HEAPU8.set(bytes, address);
      const handle = engine._FPDF_LoadMemDocument(address, bytes.length, 0);
      if (!handle) throw refusal(engine._FPDF_GetLastError());
      const pdf = new Pdf(engine, handle);
      if (pdf.pageCount === 0) throw damaged();
      const value = use(pdf);
      engine._FPDF_CloseDocument(handle);
      return value;
    });
    if (engine.HEAPU8.length <= KEEP_ENGINE_BYTES) spare = engine;
    return result;
  } catch (error) {
    throw error instanceof PinfoldError ? error : damaged();
  }
}

function withMemory<T>(engine: Engine, size: number, use: (address: number) => T): T {
  const address = engine.wasmExports.malloc(size) >>> 0;
  if (!address) throw new PinfoldError("too_large", "The PDF is too large to unpack. Split it, or use a smaller copy.");
  const value = use(address);
  engine.wasmExports.free(address);
  return value;
}

function refusal(code: number): PinfoldError {
  if (code !== ERROR_PASSWORD && code !== ERROR_SECURITY) return damaged();
  const lock = code === ERROR_PASSWORD ? "a password" : "a certificate or a rights manager, not a plain password";
  return new PinfoldError("locked", `The PDF is protected by ${lock}. Ask for a copy without it.`);
}

export function damaged(): PinfoldError {
  return new PinfoldError("damaged", "The PDF is damaged or cut short, and cannot be opened. Get a fresh copy.");
}

export class Pdf {
  readonly pageCount: number;
  readonly #engine: Engine;
  readonly #handle: number;

  constructor(engine: Engine, handle: number) {
    this.#engine = engine;
    this.#handle = handle;
    this.pageCount = engine._FPDF_GetPageCount(handle);
  }

  /** Gives `undefined` for a page that is damaged. */
  withPage<T>(number: number, use: (page: Page) => T): T | undefined {
    const engine = this.#engine;
    let handle = engine._FPDF_LoadPage(this.#handle, number - 1);
    // What was typed into a form, or onto the page, is not part of its text until it is flattened.
    if (handle && engine._FPDFPage_GetAnnotCount(handle) > 0 && engine._FPDFPage_Flatten(handle, 0) === FLATTENED) {
      engine._FPDF_ClosePage(handle);
      handle = engine._FPDF_LoadPage(this.#handle, number - 1);
    }
    if (!handle) return undefined;
    const value = use(new Page(engine, handle));
    engine._FPDF_ClosePage(handle);
    return value;
  }
}

export class Page {
  readonly #engine: Engine;
  readonly #handle: number;

  constructor(engine: Engine, handle: number) {
    this.#engine = engine;
    this.#handle = handle;
  }

  text(): string {
    const engine = this.#engine;
    const textPage = engine._FPDFText_LoadPage(this.#handle);
    const length = Math.max(0, engine._FPDFText_CountChars(textPage));
    const text = withMemory(engine, (length + 1) * 4, (address) => {
      const units = Math.max(0, engine._FPDFText_GetText(textPage, 0, length, address) - 1);
      return Buffer.from(engine.HEAPU8.buffer, address, units * 2).toString("utf16le");
    });
    engine._FPDFText_ClosePage(textPage);
    return text;
  }

  /** A form object is a group, in which some scanners wrap their image. */
  hasArtwork(): boolean {
    const engine = this.#engine;
    for (let i = engine._FPDFPage_CountObjects(this.#handle) - 1; i >= 0; i--) {
      const type = engine._FPDFPageObj_GetType(engine._FPDFPage_GetObject(this.#handle, i));
      if (type === OBJECT_IMAGE || type === OBJECT_FORM) return true;
    }
    return false;
  }

  draw(longSide: number): Bitmap {
    const engine = this.#engine;
    const across = engine._FPDF_GetPageWidth(this.#handle);
    const down = engine._FPDF_GetPageHeight(this.#handle);
    const toPixels = (points: number): number => Math.round((points * longSide) / Math.max(across, down)) || 1;
    const width = toPixels(across);
    const height = toPixels(down);
    const size = width * height * 4;
    return withMemory(engine, size, (address) => {
      const bitmap = engine._FPDFBitmap_CreateEx(width, height, BITMAP_FOUR_BYTES, address, width * 4);
      engine._FPDFBitmap_FillRect(bitmap, 0, 0, width, height, WHITE);
      engine._FPDF_RenderPageBitmap(bitmap, this.#handle, 0, 0, width, height, 0, DRAW_ANNOTATIONS_IN_RGBA);
      engine._FPDFBitmap_Destroy(bitmap);
      return { width, height, pixels: engine.HEAPU8.slice(address, address + size) };
    });
  }
}
