// Calls at and beyond each stated limit, each in a server of its own with a cap on its memory and time. Linux only.
// An argument is a pattern that chooses among them. Without one, it ends with
// how long one agent waits while another's runaway searches take every worker.

import { execFileSync } from "node:child_process";
import { once, setMaxListeners } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { openWorkspace } from "../dist/index.js";
import { scratch } from "./scratch.mjs";
import { serve } from "./serve.mjs";

// Node 20 cannot load TypeScript.
const makers = join(scratch, "documents.mjs");
const source = fileURLToPath(new URL("../test/support/documents.ts", import.meta.url));
buildSync({ entryPoints: [source], outfile: makers, bundle: true, format: "esm", platform: "node" });
const { makeDocx, makeNotebook, makePdf, makePng, makeXlsx, wordParagraph } = await import(makers);

const [MB, CAP_BYTES, CAP_MS] = [2 ** 20, 2 * 2 ** 30, 120_000];
const root = join(scratch, "root");
const at = (name) => join(root, name);

function put(name, content, size = undefined) {
  fs.writeFileSync(at(name), content);
  if (size) fs.truncateSync(at(name), size);
  return at(name);
}
const repeated = (name, text, bytes) => put(name, Buffer.alloc(bytes, text));
const edit = (filePath, old_string, more) => [
  ["Read", { filePath, limit: 1 }],
  ["Edit", { filePath, old_string, new_string: "changed", ...more }],
];

const read = (name, content, more) => [["Read", { filePath: put(name, content), ...more }]];

let respond;
const site = createServer((_, response) => respond(response)).listen(0, "127.0.0.1");
await once(site, "listening");
const host = `127.0.0.1:${site.address().port}`;
const url = `http://${host}/`;
function served(body, headers = {}) {
  respond = (response) => response.writeHead(200, { "content-type": "text/html", ...headers }).end(body);
  return url;
}
const fetched = (body, headers) => [["WebFetch", { url: served(body, headers) }]];

const scripts = join(scratch, "scripts.json");
function scripted(code) {
  const tool = { name: "trial", description: "A trial.", code, sandboxOverrides: { fileRead: true } };
  fs.writeFileSync(scripts, JSON.stringify([tool]));
  return [["trial", {}]];
}

const PROSE = "<p>The sheep are in the fold, and <a href=/gate>the gate</a> is shut for the night.</p>\n";

const TRIALS = {
  "a path of 240 levels": () => [
    ["Write", { filePath: at(`${"d/".repeat(240)}f`), content: "x" }],
    ["Undo", {}],
  ],
  "a path of 16,000 levels": () => [["Write", { filePath: at(`${"d/".repeat(16_000)}f`), content: "x" }]],
  "Edit of 250 MB": () => edit(put("a.txt", `first\n${"a line of text\n".repeat((250 * MB) / 15)}`), "first"),
  "Edit of 257 MB": () => edit(repeated("a.txt", "a line of text\n", 257 * MB), "line"),
  "Edit of 4.9 million matches": () => edit(repeated("a.txt", "a\n", 9_800_000), "a", { replace_all: true }),
  "Edit of 6 million matches": () => edit(repeated("a.txt", "a\n", 12_000_000), "a", { replace_all: true }),
  "Read of a line of 300 MB": () => [["Read", { filePath: repeated("a.txt", "a", 300 * MB) }]],
  "Grep in a line of 300 MB": () => [["Grep", { pattern: "a$", path: repeated("a.txt", "a", 300 * MB) }]],
  "Write of 100 MB": () => [["Write", { filePath: at("a.txt"), content: "a line of text\n".repeat((100 * MB) / 15) }]],
  "sortFile of 250 MB": () => [
    ["sortFile", { path: repeated("a.txt", "one line of a log\nanother line\n", 250 * MB) }],
  ],
  "sortFile of 250 MB, unique numbers": () => {
    const block = (_, b) =>
      Array.from({ length: 1e5 }, (_, n) => `${1e13 + (((b * 1e5 + n) * 7919) % 9e6)}\n`).join("");
    return [
      ["sortFile", { path: put("a.txt", Array.from({ length: 174 }, block).join("")), numeric: true, unique: true }],
    ];
  },
  "a quote left open for 50 MB": () => [
    ["cutFileFields", { path: put("a.csv", `a,b\n"${"c,d\n".repeat(12.5 * MB)}`), fields: [1] }],
  ],
  "Delete of more than history holds": () => [["Delete", { path: put("a.bin", "", 2048 * MB) }]],
  "a pattern that runs away": () => [["Grep", { pattern: "(a+)+$", path: put("a.txt", `${"a".repeat(99)}!`) }]],
  "a pattern of 10,001 characters": () => [["Grep", { pattern: "a".repeat(10_001) }]],
  "a glob of 2^100 choices": () => [["Glob", { pattern: "{a,b}".repeat(100) }]],
  "a .gitignore of 20 MB": () => [
    ["Glob", { pattern: "**", path: join(repeated(".gitignore", "*a*b*c\n!*d\n", 20 * MB), "..") }],
  ],
  "Search in 40 MB": () => [
    ["Search", { query: "sheep ".repeat(300), path: repeated("a.txt", "the sheep are in the fold\n", 40 * MB) }],
  ],
  "document: a PDF of 250 MB": () => read("a.pdf", Buffer.concat([makePdf(["Sheep"]), Buffer.alloc(250 * MB, " ")])),
  "document: 20 pages as pictures": () => read("a.pdf", makePdf(Array(20).fill({ scan: true })), { pages: "1-20" }),
  "document: 249 million pixels": () => read("a.png", makePng(15_800, 15_800)),
  "document: 256 million pixels": () => read("a.png", makePng(4, 3, undefined, { width: 16_000, height: 16_000 })),
  "document: 250 MB of Word's XML": () =>
    read("a.docx", makeDocx([wordParagraph("sheep ".repeat(80)).repeat(450_000)])),
  "document: 260 MB of Word's XML": () => read("a.docx", makeDocx([`<w:p/>${" ".repeat(260 * MB)}`])),
  "document: 19 million cells": () =>
    read(
      "a.xlsx",
      makeXlsx({
        a: `<sheetData>${Array.from({ length: 4400 }, (_, n) => `<row>${"<c/>".repeat(n)}<c><v>1</v></c></row>`).join("")}</sheetData>`,
      }),
    ),
  "document: a mail of 250 MB": () =>
    read(
      "a.eml",
      `From: a@example.com\nTo: b@example.com\nSubject: Sheep\n\n${`${"sheep ".repeat(12)}\n`.repeat((250 * MB) / 73)}`,
    ),
  "document: a notebook of 250 MB": () =>
    read(
      "a.ipynb",
      makeNotebook(
        Array(250).fill({
          source: "x",
          outputs: [{ output_type: "stream", name: "stdout", text: Array(1000).fill("a".repeat(1030)) }],
        }),
      ),
    ),
  "web: a page of 19 MB": () => fetched(Buffer.alloc(19 * MB, PROSE)),
  "web: 19 MB of bare tags": () => fetched(Buffer.alloc(19 * MB, "<p>a")),
  "web: 1 GB in gzip": () =>
    fetched(Buffer.concat(Array(1024).fill(gzipSync(Buffer.alloc(MB, "a")))), { "content-encoding": "gzip" }),
  "web: 300 KB of headers": () => fetched("a", { "x-long": "a".repeat(300_000) }),
  "web: links in 4.9 MB": () => [["extractPageContent", { pageUrl: served(Buffer.alloc(4.9 * MB, PROSE)) }]],
  "web: 30 texts of 19 MB for the cache": () => {
    served(Buffer.alloc(19 * MB, "a line of text\n"), { "content-type": "text/plain" });
    return Array.from({ length: 30 }, (_, n) => ["WebFetch", { url: url + n }]);
  },
  "script: endless memory": () => scripted("const a = []; for (;;) a.push(new Uint8Array(1e6).fill(1));"),
  "script: endless parsed pages": () =>
    scripted("const a = []; for (;;) a.push(safety.parser.html('<p>a'.repeat(1e6)));"),
  "script: a result of 15.9 million characters": () => scripted("return 'x'.repeat(15.9e6);"),
  "script: a text of 60 MB": () =>
    scripted(`return safety.fs.readText("${repeated("a.txt", "a line of text\n", 58 * MB)}").length;`),
  "script: the lines of 250 MB": () =>
    scripted(`return safety.fs.slice("${repeated("a.txt", "a\n", 250 * MB)}").length;`),
  "script: an endless log": () => scripted("for (let n = 0; n < 2000; n++) console.log('x'.repeat(1e5));"),
  "script: 40 responses of 19 MB": () =>
    scripted(
      `await Promise.all(Array.from({ length: 40 }, () => fetch("${served(Buffer.alloc(19 * MB, "a"))}").then((r) => r.status)));`,
    ),
};

for (const [name, prepare] of Object.entries(TRIALS).filter(([name]) => name.match(process.argv[2]))) {
  fs.mkdirSync(root);
  fs.writeFileSync(scripts, "[]");
  const calls = prepare();
  const server = await serve({
    roots: [root],
    tools: ["files", "pipeline", "web"],
    scripts: [scripts],
    network: { allow: [host] },
    limits: { callTimeout: CAP_MS },
  });
  execFileSync("prlimit", ["--pid", String(server.pid), `--data=${CAP_BYTES}`]);
  const started = performance.now();
  let outcome = "done";
  try {
    for (const call of calls) await server.call(...call);
  } catch (error) {
    outcome = error.message.replaceAll(root, "").slice(0, 90).split("\n")[0];
  }
  const peak = fs.existsSync(`/proc/${server.pid}/fd/0`) ? `${Math.round(server.peakMb())} MB` : "ENDED";
  console.log(`${name}: ${((performance.now() - started) / 1000).toFixed(1)} s, ${peak}, ${outcome}`);
  await server.close();
  fs.rmSync(root, { recursive: true });
}

site.close();
if (process.argv[2]) process.exit();

const workspace = await openWorkspace({ roots: [root], state: join(scratch, "state") });
const path = put("a.txt", `${"a".repeat(99)}!\nsheep 12\n`);
const stop = new AbortController();
setMaxListeners(64, stop.signal);
const costly = Array.from({ length: 64 }, () =>
  workspace
    .agent("greedy")
    .call("Grep", { pattern: "(a+)+$", path }, { signal: stop.signal })
    .catch(() => {}),
);
await new Promise((resolve) => setTimeout(resolve, 1000));
const started = performance.now();
await workspace.agent("modest").call("Grep", { pattern: "(\\w+ )+\\d", path });
console.log(`a Grep behind another agent's 64 that run away: ${Math.round(performance.now() - started)} ms`);
stop.abort();
await Promise.all(costly);
await workspace.close();
