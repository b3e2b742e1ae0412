import { cutFileFields } from "./cut-file-fields.js";
import { findFiles } from "./find-files.js";
import { grepFile } from "./grep-file.js";
import { lineCount } from "./line-count.js";
import { listDir } from "./list-dir.js";
import { readTextFile } from "./read-text-file.js";
import { sliceFile } from "./slice-file.js";
import { sortFile } from "./sort-file.js";
import { statFile } from "./stat-file.js";
import { writeTextFile } from "./write-text-file.js";

export const tools = [
  readTextFile,
  listDir,
  statFile,
  lineCount,
  sliceFile,
  sortFile,
  grepFile,
  findFiles,
  cutFileFields,
  writeTextFile,
] as const;
