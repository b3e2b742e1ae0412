#!/usr/bin/env node
import module from "node:module";
import type * as Hook from "./commands/record/hook/run.js";

// Node has it from version 22, and it serves only the modules that are loaded afterwards.
(module as { enableCompileCache?(): void }).enableCompileCache?.();
// A hook runs round every command of an agent, and must not end with the status 2 that the parser gives wrong usage.
const [command, ...args] = process.argv.slice(2);
if (command === "hook" && !args.some((arg) => arg === "--help" || arg === "-h")) {
  const hook: typeof Hook = module.createRequire(import.meta.url)("./hook/run.cjs");
  await hook.runHook(args);
} else await import("./main.js");
