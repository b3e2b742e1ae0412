#!/usr/bin/env node
import { CommanderError } from "commander";
import { messageOf } from "../errors.js";
import { createProgram } from "./program.js";
import { complain } from "./terminal.js";
import { UsageError } from "./usage.js";

// A reader such as `head` may leave early. A change that this cuts short is settled like one after a crash.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    complain(messageOf(error));
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}
