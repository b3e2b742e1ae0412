import { append } from "./append.js";
import { copy } from "./copy.js";
import { remove } from "./delete.js";
import { edit, multiEdit } from "./edit.js";
import { glob } from "./find/glob.js";
import { grep } from "./find/grep.js";
import { history } from "./history.js";
import { list } from "./list.js";
import { move } from "./move.js";
import { notebookEdit } from "./notebook-edit.js";
import { read } from "./read.js";
import { search } from "./search.js";
import { undo } from "./undo.js";
import { write } from "./write.js";

export const tools = [
  read,
  write,
  edit,
  multiEdit,
  notebookEdit,
  append,
  move,
  copy,
  remove,
  history,
  undo,
  list,
  glob,
  grep,
  search,
] as const;
