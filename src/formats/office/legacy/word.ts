// biome-ignore lint/style/noRestrictedImports: it loads the library's own code, and no file of a user's
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initSync, toMarkdownBytes } from "@firecrawl/anydoc-wasm";
import type { Converted } from "../../markdown.js";
import { passwordRefusal } from "../refusals.js";

initSync({
  module: readFileSync(createRequire(import.meta.url).resolve("@firecrawl/anydoc-wasm/anydoc_wasm_bg.wasm")),
});

export function convertOldDocument(file: Buffer): Converted {
  try {
    const lacks = "Raised text and symbol fonts are shown as plain text: for those, save it as .docx.";
    return { summary: `Word 97-2003 document, as Markdown. ${lacks}`, text: toMarkdownBytes(file, "doc").trim() };
  } catch (error) {
    throw error instanceof Error && "code" in error && error.code === "encrypted" ? passwordRefusal() : error;
  }
}
