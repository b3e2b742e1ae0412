import { hasCode, PinfoldError } from "../errors.js";
import type { Op } from "../store/records/audit.js";
import { decodeText } from "../text/encoding/detect.js";
import { bytesSource, CHUNK_BYTES } from "../text/source.js";
import { glob } from "../tools/files/find/glob.js";
import { locate, recordWanted } from "../workspace/access/locate.js";
import type { Call } from "../workspace/call.js";
import { append } from "../workspace/files/append.js";
import { copy, makeFolder, move, remove } from "../workspace/files/arrange.js";
import { editText } from "../workspace/files/edit/by-text.js";
import { mergeText } from "../workspace/files/merge.js";
import {
  fingerprint,
  listFolder,
  loadBytes,
  openFile,
  readBytes,
  readText,
  withFile,
} from "../workspace/files/read.js";
import { describePlace, type FileStat, toFileStat } from "../workspace/files/stat.js";
import { updateText, type WriteOptions, writeBytes, writeText } from "../workspace/files/write.js";
import { hashOf } from "../workspace/hash.js";

export interface ChangeResult {
  /** What `undo` takes. It is absent if nothing had to change. */
  changeId: string | undefined;
  /** Such as a new syntax error. */
  warnings: string[];
}

export interface EditResult extends ChangeResult {
  /** How many places were changed, and the line of the first. */
  count: number;
  line: number;
  /** The file's new text. */
  text: string;
}

/** A file at one moment. */
export interface FileSnapshot extends FileStat {
  bytes: Buffer;
  /** Absent if it is binary. */
  text: string | undefined;
  version: string;
}

export interface FileEntry extends FileStat {
  /** Absolute. */
  path: string;
  /** ISO 8601. */
  created: string;
  /** For a link, what it points to. The other facts are about that. */
  link?: string | undefined;
}

export interface GrepOptions {
  /** A folder or a file. By default, every root. */
  path?: string | undefined;
  glob?: string | undefined;
  literal?: boolean | undefined;
  caseInsensitive?: boolean | undefined;
  includeIgnored?: boolean | undefined;
  /** The most lines to give. */
  limit?: number | undefined;
}

export interface GrepLine {
  path: string;
  /** From 1. */
  line: number;
  text: string;
}

type Revise = (text: string) => string | Promise<string>;

/**
 * An agent's files, for programs: the same guards as its tools, with no reply limit and no need to read first.
 * Relative paths start at the first root. Each method is one audit entry.
 */
export interface AgentFiles {
  /** The real paths. */
  readonly roots: readonly string[];
  /** In any encoding. `default` stands for a file that is missing. */
  readText(path: string, options?: { default?: string; encoding?: string }): Promise<string>;
  /** `default` stands for a file that is missing or is not JSON. The audit log still has the failure. */
  readJson<T = unknown>(path: string, options?: { default?: T }): Promise<T>;
  readBytes(path: string): Promise<Buffer>;
  /** The bytes of a file of any size, a megabyte at a time unless `size` says otherwise. */
  chunks(path: string, options?: { size?: number }): AsyncIterable<Buffer>;
  /** Stands for the file's content, as `ifVersion` takes it. It is `null` if there is no file. */
  version(path: string): Promise<string | null>;
  snapshot(path: string): Promise<FileSnapshot>;
  /**
   * Text keeps the encoding and line ends of the file that it replaces. Bytes are written as they are. With `ifVersion`,
   * any other version is a `conflict`.
   */
  write(
    path: string,
    content: string | Uint8Array,
    options?: Pick<WriteOptions, "encoding" | "ifVersion">,
  ): Promise<ChangeResult>;
  /** As the Edit tool. */
  edit(path: string, oldText: string, newText: string, options?: { all?: boolean }): Promise<EditResult>;
  /** Makes the change from `base` to `revised`, and keeps others' since. If they touch the same lines, that is a `conflict`. */
  merge(path: string, base: string, revised: string): Promise<ChangeResult>;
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
  /** What is in a folder, sorted. `depth` is 1, or unlimited with a `glob`. 0 gives the path's own entry. */
  entries(path: string, options?: { depth?: number; glob?: string }): Promise<FileEntry[]>;
  /** As the Glob tool: absolute paths, sorted. */
  glob(pattern: string, options?: { path?: string; includeIgnored?: boolean }): Promise<string[]>;
  /** As the Grep tool: the lines that match a JavaScript regular expression. */
  grep(pattern: string, options?: GrepOptions): Promise<GrepLine[]>;
  /** Where a path leads once its links are followed, whether or not anything is there. */
  realPath(path: string): Promise<string>;
  /** Also makes its parents. A folder that is already there is fine. */
  mkdir(path: string): Promise<ChangeResult>;
  copy(from: string, to: string, options?: { overwrite?: boolean }): Promise<ChangeResult>;
  move(from: string, to: string, options?: { overwrite?: boolean }): Promise<ChangeResult>;
  delete(path: string, options?: { recursive?: boolean }): Promise<ChangeResult>;
  /** Fails with `error`, on the record. It is for a call that your own code turns down before it reaches a file. */
  refuse(op: Op, path: string, error: PinfoldError): Promise<never>;
}

/** Runs one method as a call. */
export type Perform = <T>(method: string, op: Op, work: (call: Call) => Promise<T>) => Promise<T>;

export function agentFiles(roots: readonly string[], perform: Perform): AgentFiles {
  const changing = (method: string, op: Op, work: (call: Call) => Promise<unknown>): Promise<ChangeResult> =>
    perform(method, op, async (call) => {
      await work(call);
      return resultOf(call);
    });

  return {
    roots,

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

    version: (path) =>
      perform("version", "read", async (call) =>
        withFile(call, await locate(call, path, "read"), (file) => fingerprint(call, file)),
      ).catch((error) => orDefault({ default: null }, error, hasCode(error, "not_found"))),

    snapshot: (path) =>
      perform("snapshot", "read", async (call) =>
        withFile(call, await locate(call, path, "read"), async (file) => {
          const bytes = await loadBytes(call, file);
          const version = await hashOf(call.workspace.store, bytesSource(bytes), call.signal);
          return { ...toFileStat(file.stat), bytes, text: await decodeText(bytes, { signal: call.signal }), version };
        }),
      ),

    write: (path, content, { encoding, ifVersion } = {}) =>
      changing("write", "write", async (call) => {
        const place = await locate(call, path, "write");
        checkContent(content);
        return typeof content === "string"
          ? writeText(call, place, content, { encoding, ifVersion })
          : writeBytes(call, place, content, { ifVersion });
      }),

    edit: (path, oldText, newText, { all } = {}) =>
      perform("edit", "write", async (call) => {
        const place = await locate(call, path, "write");
        checkTexts(oldText, newText);
        const { count, regions, bytes, encoding } = await editText(call, place, [{ oldText, newText, all }]);
        // The change is made, so nothing may fail or be cancelled now.
        const text = (await decodeText(bytes, { encoding })) ?? "";
        return { ...resultOf(call), count, line: regions?.[0]?.line ?? 1, text };
      }),

    merge: (path, base, revised) =>
      changing("merge", "write", async (call) => {
        const place = await locate(call, path, "write");
        checkTexts(base, revised);
        return mergeText(call, place, base, revised);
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

    entries: (path, options = {}) =>
      perform("entries", "list", async (call) => (await import("./finding.js")).describeEntries(call, path, options)),

    glob: (pattern, options = {}) =>
      perform("glob", "list", (call) => {
        checkTexts(pattern);
        return glob.run({ ...options, pattern }, call);
      }),

    grep: (pattern, options = {}) =>
      perform("grep", "search", async (call) => {
        checkTexts(pattern);
        return (await import("./finding.js")).findLines(call, pattern, options);
      }),

    realPath: (path) =>
      perform("realPath", "read", async (call) => {
        // An agent that may only write a path has to know where it leads too.
        const place = await locate(call, path, "write").catch(() => {
          delete call.record.path;
          return locate(call, path, "read");
        });
        return place.path;
      }),

    mkdir: (path) => changing("mkdir", "write", async (call) => makeFolder(call, await locate(call, path, "write"))),
    copy: (from, to, options = {}) => changing("copy", "write", (call) => copy(call, from, to, options)),
    move: (from, to, options = {}) => changing("move", "move", (call) => move(call, from, to, options)),
    delete: (path, options = {}) => changing("delete", "delete", (call) => remove(call, path, options.recursive)),

    refuse: (op, path, error) =>
      perform("refuse", op, async (call) => {
        await recordWanted(call, path);
        throw error;
      }),
  };
}

function resultOf({ record, notices }: Call): ChangeResult {
  return { changeId: record.changeId, warnings: notices };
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

function checkTexts(...texts: unknown[]): void {
  if (texts.every((text) => typeof text === "string")) return;
  throw new PinfoldError("invalid", "A text or a pattern is missing, or is not a string.");
}

function checkContent<T>(content: T): T {
  if (typeof content === "string" || content instanceof Uint8Array) return content;
  throw new PinfoldError("invalid", "The content must be a string or bytes. Use JSON.stringify for other values.");
}
