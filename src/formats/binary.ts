import { fileTypeFromBuffer } from "file-type/core";

const LABELS: Record<string, string> = {
  elf: "ELF executable",
  exe: "Windows executable",
  macho: "Mach-O executable",
  wasm: "WebAssembly module",
  class: "Java class",
  sqlite: "SQLite database",
  pdf: "PDF",
  cfb: "OLE compound file",
  docx: "Word document",
  xlsx: "Excel workbook",
  pptx: "PowerPoint presentation",
  odt: "OpenDocument text",
  ods: "OpenDocument spreadsheet",
  odp: "OpenDocument presentation",
  gz: "gzip archive",
  jpg: "JPEG image",
};
const FOLDERS: Record<string, string> = { word: "docx", xl: "xlsx", ppt: "pptx" };
const ARCHIVES = new Set(["zip", "jar", "tar", "tar.gz", "7z", "rar", "bz2", "xz", "zst"]);

export async function identify(head: Uint8Array): Promise<{ label: string; mimeType: string }> {
  // A head can end in the middle of a structure that the library follows.
  const type = await fileTypeFromBuffer(head).catch(() => undefined);
  if (!type) return { label: "binary data", mimeType: "application/octet-stream" };
  // The library tells an Office file by a part that LibreOffice saves last, beyond the head.
  const folder =
    type.ext === "zip" &&
    /(word|xl|ppt)\/(?:_rels|document|work|pres|slide)/.exec(Buffer.from(head).toString("latin1"));
  const mimeType = type.mime.replace(/;.*/, "");
  const noun = /^(?:image|audio|video|font)\b/.exec(mimeType)?.[0] ?? (ARCHIVES.has(type.ext) ? "archive" : "file");
  return {
    label: LABELS[(folder && FOLDERS[folder[1] ?? ""]) || type.ext] ?? `${type.ext.toUpperCase()} ${noun}`,
    mimeType,
  };
}
