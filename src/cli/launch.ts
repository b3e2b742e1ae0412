#!/usr/bin/env node
// Runs the command's chunks with V8's compiled code from an earlier run, so that a start need not compile them.
// Node 22 can do this by itself, and Node 20 cannot.
import { createRequire } from "node:module";

// Importing a built-in module would also load every part of it that is otherwise loaded on first use.
const require = createRequire(import.meta.url);
const fs: typeof import("node:fs") = require("node:fs");
const { Script }: typeof import("node:vm") = require("node:vm");

const chunks = new Map<string, { exports: unknown }>();
const uncached = new Map<URL, import("node:vm").Script>();

const isChunk = (name: string): boolean => name.startsWith("./");
const requireAny = (name: string): unknown => (isChunk(name) ? load(name) : require(name));
const importAny = async (name: string): Promise<unknown> => (isChunk(name) ? load(name) : import(name));

function load(name: string): unknown {
  const known = chunks.get(name);
  if (known) return known.exports;
  const source = new URL(`command/${name}`, import.meta.url);
  // The cache lies beside the code, so whoever could change it could change the code too.
  const cache = new URL(`${source.href}.${process.versions.v8}.${process.arch}`);
  const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
  const script = new Script(fs.readFileSync(source, "latin1"), { filename: source.href, cachedData });
  if (!cachedData) uncached.set(cache, script);
  const module = { exports: {} };
  chunks.set(name, module);
  script.runInThisContext()(module, requireAny, importAny, source.href);
  return module.exports;
}

process.once("exit", () => {
  try {
    for (const [cache, script] of uncached) {
      const temporary = new URL(`${cache.href}.${process.pid}`);
      fs.writeFileSync(temporary, script.createCachedData(), { flush: true });
      fs.renameSync(temporary, cache);
    }
  } catch {
    // An installation that is read-only starts a little more slowly.
  }
});

// The SQLite driver asks for a diagnostic report to tell glibc from musl, and its network part is slow.
Object.assign(process.report, { excludeNetwork: true });
load("./main.js");
