#!/usr/bin/env node
import module from "node:module";

// Node has it from version 22, and it serves only the modules that are loaded afterwards.
(module as { enableCompileCache?(): void }).enableCompileCache?.();
await import("./main.js");
