// Reads the labelled pages: gzipped JSON lines of { id, url, type, html, text }, where text is the main content.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

/** Each page with its `set`: "articles" or "mixed", from the start of its file's name. */
export function* readPages(folder) {
  const names = readdirSync(folder).filter((name) => name.endsWith(".jsonl.gz"));
  if (names.length === 0) throw new Error(`${folder} holds no .jsonl.gz files. See docs/extraction.md for the format.`);
  for (const name of names.sort()) {
    const lines = gunzipSync(readFileSync(join(folder, name)));
    const set = name.startsWith("articles") ? "articles" : "mixed";
    for (let start = 0; start < lines.length; ) {
      const newline = lines.indexOf("\n", start);
      const end = newline < 0 ? lines.length : newline;
      if (end > start) yield { ...JSON.parse(lines.toString("utf8", start, end)), set };
      start = end + 1;
    }
  }
}
