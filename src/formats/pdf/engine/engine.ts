import { PDFiumModule } from "@hyzyla/pdfium";
import { PinfoldError } from "../../../errors.js";
import type { Box } from "../geometry.js";

/** What the package exports and does not declare. Its own classes leak pages, and know nothing of places or forms. */
type Undeclared =
  | `FPDF_${"InitLibrary" | "FFLDraw" | "GetFormType"}`
  | "FPDFDoc_GetAttachmentCount"
  | `FPDFDOC_${"Init" | "Exit"}FormFillEnvironment`
  | `FORM_On${"AfterLoad" | "BeforeClose"}Page`
  | `FPDFPage_${"GetAnnotCount" | "GetAnnot" | "CloseAnnot" | "Flatten"}`
  | `FPDFAnnot_${"GetSubtype" | "GetRect" | "GetFlags" | "SetFlags" | "GetStringValue" | "HasKey" | "IsChecked"}`
  | `FPDFAnnot_${"Count" | "Get"}AttachmentPoints`
  | `FPDFAnnot_${"GetOptionCount" | "GetOptionLabel" | "IsOptionSelected"}`
  | `FPDFAnnot_GetFormField${"Type" | "Name" | "AlternateName" | "Value" | "ExportValue"}`
  | `FPDFText_Get${"Unicode" | "LooseCharBox" | "CharOrigin" | "Matrix" | "FontSize" | "FontInfo" | "TextObject"}`
  | `FPDFText_${"HasUnicodeMapError" | "IsHyphen"}`
  | `FPDFPageObj_Get${"Matrix" | "Bounds" | "FillColor" | "ClipPath"}`
  | `FPDFClipPath_${"CountPaths" | "CountPathSegments" | "GetPathSegment"}`
  | `FPDFFormObj_${"CountObjects" | "GetObject"}`
  | `FPDFPath_${"CountSegments" | "GetPathSegment" | "GetDrawMode"}`
  | `FPDFPathSegment_Get${"Point" | "Type"}`;

const SCRATCH_BYTES = 256;

export type Engine = Awaited<ReturnType<typeof PDFiumModule>> &
  Record<`_${Undeclared}`, (...args: number[]) => number> & {
    HEAPF32: Float32Array;
    HEAPF64: Float64Array;
    /** The address of a few bytes, for calls to put their answers in. */
    scratch: number;
  };

export async function startEngine(): Promise<Engine> {
  const engine = (await PDFiumModule({})) as Engine;
  engine._FPDF_InitLibrary();
  engine.scratch = engine.wasmExports.malloc(SCRATCH_BYTES) >>> 0;
  return engine;
}

export function withMemory<T>(engine: Engine, size: number, use: (address: number) => T): T {
  const address = engine.wasmExports.malloc(size) >>> 0;
  if (!address) throw new PinfoldError("too_large", "The PDF is too large to unpack. Split it, or use a smaller copy.");
  const value = use(address);
  engine.wasmExports.free(address);
  return value;
}

/** The float at this index of the scratch. */
export const floatAt = (engine: Engine, index: number): number => engine.HEAPF32[engine.scratch / 4 + index] ?? 0;

/** The box between two corners. A PDF counts upwards, and a box downwards. */
export function boxOf(x1: number, y1: number, x2: number, y2: number): Box {
  return { left: Math.min(x1, x2), right: Math.max(x1, x2), top: -Math.max(y1, y2), bottom: -Math.min(y1, y2) };
}

export function scratchBox(engine: Engine): Box {
  return boxOf(floatAt(engine, 0), floatAt(engine, 1), floatAt(engine, 2), floatAt(engine, 3));
}

/** From a call that fills a buffer and gives the size that it needs, with a closing zero. */
export function stringFrom(
  engine: Engine,
  fill: (address: number, size: number) => number,
  encoding: "utf16le" | "latin1" = "utf16le",
): string {
  const size = fill(0, 0);
  if (size <= 0) return "";
  return withMemory(engine, size, (address) => {
    fill(address, size);
    return Buffer.from(engine.HEAPU8.buffer, address, size).toString(encoding).slice(0, -1);
  });
}
