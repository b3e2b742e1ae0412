import { stripVTControlCharacters } from "node:util";
import { decodeText } from "../../text/encoding/detect.js";
import { asArray, asObject, asText, type Cell, type Json, parseNotebook } from "./cells.js";

/** Image files in base64, as the notebook has them. */
export type Piece = string | { image: string };

export interface ShownCell {
  heading: string;
  source: string;
  outputs: { heading: string; pieces: Piece[] }[];
}

/** Format 3 names an output's forms by these keys. */
const OLD_KEYS: Record<string, string> = {
  text: "text/plain",
  html: "text/html",
  markdown: "text/markdown",
  latex: "text/latex",
  json: "application/json",
  javascript: "application/javascript",
  png: "image/png",
  jpeg: "image/jpeg",
  svg: "image/svg+xml",
  pdf: "application/pdf",
};
const RICH_TEXT_TYPES = ["text/markdown", "text/latex", "application/json", "text/html"];
/** What Python prints for an object whose real output is in another form. */
const PLACEHOLDER = /^<[^\n]*>$/;

export async function showNotebook(bytes: Uint8Array): Promise<{ language: string; cells: ShownCell[] } | undefined> {
  const notebook = parseNotebook((await decodeText(bytes)) ?? "");
  return notebook && { language: notebook.language, cells: notebook.cells.map(showCell) };
}

function showCell({ json, source }: Cell, index: number): ShownCell {
  const attachments = Object.entries(asObject(json.attachments)).map(([name, forms]) => ({
    heading: `Attachment ${name}`,
    pieces: showForms(asObject(forms)),
  }));
  return {
    heading: `Cell ${index + 1} (${asText(json.cell_type)}${detailOf(json)})`,
    source,
    outputs: [...attachments, ...joinStreams(asArray(json.outputs).map(asObject)).map(showOutput)],
  };
}

/** When a code cell was run, or the level of a heading cell. */
function detailOf(cell: Json): string {
  const run = cell.execution_count ?? cell.prompt_number;
  if (typeof run === "number") return `, run ${run}`;
  return typeof cell.level === "number" ? ` ${cell.level}` : "";
}

/** A kernel sends what is printed in pieces, which can end in the middle of a line. */
function joinStreams(outputs: Json[]): Json[] {
  const joined: Json[] = [];
  for (const output of outputs) {
    const last = joined.at(-1);
    const continues =
      last?.output_type === "stream" && output.output_type === "stream" && streamOf(last) === streamOf(output);
    if (continues) last.text = asText(last.text) + asText(output.text);
    else joined.push(output);
  }
  return joined;
}

const streamOf = (output: Json): string => asText(output.name ?? output.stream) || "stdout";

function showOutput(output: Json): ShownCell["outputs"][number] {
  switch (output.output_type) {
    case "stream":
      return { heading: `Output (${streamOf(output)})`, pieces: [asOnScreen(asText(output.text))] };
    case "error":
    case "pyerr": {
      const name = asText(output.ename);
      const value = asOnScreen(asText(output.evalue));
      const traceback = asOnScreen(asArray(output.traceback).map(asText).join("\n"));
      const told = traceback.includes(name) && traceback.includes(value);
      return { heading: "Error", pieces: [told ? traceback : `${name}: ${value}\n${traceback}`.trimEnd()] };
    }
    default: {
      const old = Object.entries(OLD_KEYS).flatMap(([key, type]) => (key in output ? [[type, output[key]]] : []));
      return { heading: "Output", pieces: showForms(asObject(output.data ?? Object.fromEntries(old))) };
    }
  }
}

/** One output comes in several forms. Its picture and its plainest text that says something are enough. */
function showForms(forms: Json): Piece[] {
  const types = Object.keys(forms);
  const plain = asOnScreen(asText(forms["text/plain"]));
  const imageType = types.find((type) => type.startsWith("image/") && type !== "image/svg+xml");
  if (imageType) return [plain, { image: asText(forms[imageType]) }].filter(Boolean);
  if (plain && !PLACEHOLDER.test(plain)) return [plain];
  const richType = RICH_TEXT_TYPES.find((type) => type in forms);
  if (richType) {
    const value = forms[richType];
    const text = richType === "application/json" && typeof value !== "string" ? JSON.stringify(value) : asText(value);
    return [text.replace(/;base64,[\w+/=]{100,}/g, ";base64,…").trim()];
  }
  const others = types.filter((type) => type !== "text/plain");
  return [plain, others.length > 0 ? `[Not shown: ${others.join(", ")}]` : ""].filter(Boolean);
}

/** Without colour codes, and with only the last state of a line that a progress bar kept redrawing. */
function asOnScreen(text: string): string {
  return stripVTControlCharacters(text)
    .split("\n")
    .map((line) => line.split("\r").findLast(Boolean) ?? "")
    .join("\n")
    .replace(/[^\P{Cc}\n\t]/gu, "")
    .trimEnd();
}
