#!/usr/bin/env node
import module from "node:module";

// Node has it from version 22, and it serves only the modules that are loaded afterwards.
(module as { enableCompileCache?(): void }).enableCompileCache?.();
// A hook runs round every command of an agent, and must not end with the status 2 that the parser gives wrong usage.
const [command, ...args] = process.argv.slice(2);
if (command === "hook" && !args.some((arg) => arg === "--help" || arg === "-h")) {
  await (await import("./commands/record/hook/run.js")).runHook(args);
} else await import("./main.js");
