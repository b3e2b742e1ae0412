// The tools of @modelcontextprotocol/server-filesystem, by the same names and with the same replies.
import { createDirectory, moveFile, writeFile } from "./changes.js";
import { directoryTree } from "./directory-tree.js";
import { editFile } from "./edit-file.js";
import { getFileInfo, listAllowedDirectories } from "./facts.js";
import { listDirectory, listDirectoryWithSizes } from "./list-directory.js";
import { readMediaFile } from "./read-media-file.js";
import { readMultipleFiles } from "./read-multiple-files.js";
import { readFile, readTextFile } from "./read-text-file.js";
import { searchFiles } from "./search-files.js";

export const tools = [
  readFile,
  readTextFile,
  readMediaFile,
  readMultipleFiles,
  writeFile,
  editFile,
  createDirectory,
  listDirectory,
  listDirectoryWithSizes,
  directoryTree,
  moveFile,
  searchFiles,
  getFileInfo,
  listAllowedDirectories,
] as const;
