import { CommanderError } from "commander";
import { messageOf } from "../errors.js";
import { createProgram } from "./program.js";
import { complain } from "./terminal.js";
import { UsageError } from "./usage.js";

const FOLDER_GONE =
  'The current folder has been removed. Go to another, or make it again with `mkdir -p "$PWD" && cd "$PWD"`. ' +
  "If its removal was recorded, `pinfold undo` then brings its files back.";

// A reader such as `head` may leave early. A change that this cuts short is settled like one after a crash.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

createProgram(process.argv[2])
  .then((program) => program.parseAsync())
  .catch((error) => {
    const isParsers = error instanceof CommanderError;
    if (!isParsers) complain(error?.syscall === "uv_cwd" ? FOLDER_GONE : messageOf(error));
    if (isParsers && error.exitCode === 0) return;
    process.exitCode = isParsers || error instanceof UsageError ? 2 : 1;
  });
