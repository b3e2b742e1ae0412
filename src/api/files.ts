import { hasCode, PinfoldError } from "../errors.js";
import type { Op } from "../store/records/audit.js";
import { CHUNK_BYTES } from "../text/source.js";
import { locate } from "../workspace/access/locate.js";
import type { Call } from "../workspace/call.js";
import { append } from "../workspace/files/append.js";
import { copy, move, remove } from "../workspace/files/arrange.js";
import { listFolder, openFile, readBytes, readText } from "../workspace/files/read.js";
import { describePlace, type FileStat } from "../workspace/files/stat.js";
import { updateText, writeBytes, writeText } from "../workspace/files/write.js";

export interface ChangeResult {
  /** What `undo` takes. It is absent if nothing had to change. */
  changeId: string | undefined;
  /** Such as a new syntax error. */
  warnings: string[];
}

type Revise = (text: string) => string | Promise<string>;

/**
 * An agent's files, for programs: the same guards as its tools, with no reply limit and no need to read first.
 * Relative paths start at the first root. Each method is one audit entry.
 */
export interface AgentFiles {
  /** In any encoding. `default` stands for a file that is missing. */
  readText(path: string, options?: { default?: string; encoding?: string }): Promise<string>;
  /** `default` stands for a file that is missing or is not JSON. The audit log still has the failure. */
  readJson<T = unknown>(path: string, options?: { default?: T }): Promise<T>;
  readBytes(path: string): Promise<Buffer>;
  /** The bytes of a file of any size, a megabyte at a time unless `size` says otherwise. */
  chunks(path: string, options?: { size?: number }): AsyncIterable<Buffer>;
  /** Text keeps the encoding and line ends of the file that it replaces. Bytes are written as they are. */
  write(path: string, content: string | Uint8Array, options?: { encoding?: string }): Promise<ChangeResult>;
  append(path: string, content: string | Uint8Array): Promise<ChangeResult>;
  /**
   * Makes the new text from the old while no one else can change the file, and gives it. `revise` runs again if another
   * program changed the file meanwhile, and must not itself change files. `default` stands for a missing file.
   */
  update(path: string, revise: Revise, options?: { default?: string }): Promise<string>;
  /** Writes to `to` what `process` makes of the text of `from`, and gives it. */
  transform(from: string, to: string, process: Revise): Promise<string>;
  /** The names in a folder, sorted. */
  list(path?: string): Promise<string[]>;
  stat(path: string): Promise<FileStat>;
  copy(from: string, to: string, options?: { overwrite?: boolean }): Promise<ChangeResult>;
  move(from: string, to: string, options?: { overwrite?: boolean }): Promise<ChangeResult>;
  delete(path: string, options?: { recursive?: boolean }): Promise<ChangeResult>;
}

/** Runs one method as a call. */
export type Perform = <T>(method: string, op: Op, work: (call: Call) => Promise<T>) => Promise<T>;

export function agentFiles(perform: Perform): AgentFiles {
  const changing = (method: string, op: Op, work: (call: Call) => Promise<unknown>): Promise<ChangeResult> =>
    perform(method, op, async (call) => {
      await work(call);
      return { changeId: call.record.changeId, warnings: call.notices };
    });

  return {
    readText: (path, options = {}) =>
      perform("readText", "read", async (call) =>
        readText(call, await locate(call, path, "read"), options.encoding),
      ).catch((error) => orDefault(options, error, hasCode(error, "not_found"))),

    readJson: <T>(path: string, options: { default?: T } = {}) =>
      perform("readJson", "read", async (call) => {
        const place = await locate(call, path, "read");
        return parseJson<T>(await readText(call, place), place.shown);
      }).catch((error) => orDefault(options, error, hasCode(error, "not_found", "syntax", "unsupported"))),

    readBytes: (path) =>
      perform("readBytes", "read", async (call) => readBytes(call, await locate(call, path, "read"))),

    async *chunks(path, { size = CHUNK_BYTES } = {}) {
      if (!(size >= 1)) throw new PinfoldError("invalid", "size is a number of bytes, at least 1.");
      const file = await perform("chunks", "read", async (call) => openFile(call, await locate(call, path, "read")));
      try {
        for (let at = 0; at < file.size; at += Math.floor(size)) yield await file.read(at, Math.floor(size));
      } finally {
        await file.close();
      }
    },

    write: (path, content, { encoding } = {}) =>
      changing("write", "write", async (call) => {
        const place = await locate(call, path, "write");
        checkContent(content);
        return typeof content === "string"
          ? writeText(call, place, content, { encoding })
          : writeBytes(call, place, content);
      }),

    append: (path, content) =>
      changing("append", "write", async (call) =>
        append(call, await locate(call, path, "write"), checkContent(content)),
      ),

    update: (path, revise, options = {}) =>
      perform("update", "write", async (call) =>
        updateText(call, await locate(call, path, "write"), revise, options.default),
      ),

    transform: (from, to, process) =>
      perform("transform", "write", async (call) => {
        const source = await locate(call, from, "read");
        const target = await locate(call, to, "write");
        if (source.path === target.path) return updateText(call, target, process);
        const text = await process(await readText(call, source));
        await writeText(call, target, checkContent(text));
        return text;
      }),

    list: (path = ".") =>
      perform("list", "list", async (call) =>
        (await listFolder(call, await locate(call, path, "read"))).map((entry) => entry.name),
      ),

    stat: (path) => perform("stat", "read", async (call) => describePlace(call, await locate(call, path, "read"))),

    copy: (from, to, options = {}) => changing("copy", "write", (call) => copy(call, from, to, options)),
    move: (from, to, options = {}) => changing("move", "move", (call) => move(call, from, to, options)),
    delete: (path, options = {}) => changing("delete", "delete", (call) => remove(call, path, options.recursive)),
  };
}

function orDefault<T>(options: { default?: T }, error: unknown, applies: boolean): T {
  if (applies && "default" in options) return options.default as T;
  throw error;
}

function parseJson<T>(text: string, path: string): T {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new PinfoldError("syntax", `${path} is not valid JSON. ${(cause as Error).message}`, { cause });
  }
}

function checkContent<T>(content: T): T {
  if (typeof content === "string" || content instanceof Uint8Array) return content;
  throw new PinfoldError("invalid", "The content must be a string or bytes. Use JSON.stringify for other values.");
}
