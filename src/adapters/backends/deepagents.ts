// `pinfold/deepagents`. A failure is a result there: what is thrown ends the run.
import type { BackendProtocolV2, FileInfo, FileOperationError, ReadResult } from "deepagents";
import type { FileEntry } from "../../api/files.js";
import { denied, hasCode, PinfoldError } from "../../errors.js";
import { inOrder } from "../calls.js";
import { typeByName } from "./media-types.js";
import { type FileAgent, Mount } from "./mount.js";
import { Turns } from "./turns.js";

/** The framework's `permissions` see through links only by this method. */
const REAL_PATH = Symbol.for("deepagents.realpath");
/** The framework's read tool knows an empty file by these very words. */
const EMPTY = "System reminder: File exists but has empty contents";
/** Node would skip what is not base64, and write the rest as noise. */
const BASE64 = /^[\w+/\s-]*(?:=\s*){0,2}$/;

/** The agent's first root, as the storage under deepagents' own file tools. */
export function deepAgentsBackend({ files }: FileAgent): Required<BackendProtocolV2> {
  const mount = new Mount(files);
  const turns = new Turns();
  const real = (path: string | null | undefined): string => mount.toReal(path ?? "/");

  async function attempt<T>(
    path: string,
    access: "read" | "write",
    work: () => Promise<T>,
  ): Promise<T | { error: string }> {
    try {
      return await turns.take([path ?? "/"], access === "write", work);
    } catch (error) {
      const message = mount.explain(error);
      return {
        error: hasCode(error, "not_found") ? message.replace(/^.*/, () => `File '${path}' not found.`) : message,
      };
    }
  }

  const toInfo = ({ path, directory, size, mtime }: FileEntry): FileInfo => ({
    path: mount.toVirtual(path) + (directory ? "/" : ""),
    is_dir: directory,
    size,
    modified_at: mtime,
  });

  const contentOf = async (path: string): Promise<string | Uint8Array> =>
    typeByName(path).isBinary ? new Uint8Array(await files.readBytes(real(path))) : files.readText(real(path));

  async function codeFor(path: string, error: unknown): Promise<FileOperationError> {
    if (hasCode(error, "not_found")) return "file_not_found";
    if (hasCode(error, "denied", "limited")) return "permission_denied";
    const stat = hasCode(error, "unsupported") ? await files.stat(real(path)).catch(() => undefined) : undefined;
    return stat?.directory ? "is_directory" : "invalid_path";
  }

  const backend: Required<BackendProtocolV2> = {
    ls: (path) => attempt(path, "read", async () => ({ files: (await orNone(files.entries(real(path)))).map(toInfo) })),

    read: (path, offset = 0, limit = 500) =>
      attempt(path, "read", async () => {
        const content = await contentOf(path);
        const part = typeof content === "string" ? pageOf(content, offset, limit) : { content };
        return { ...part, mimeType: typeByName(path).mimeType };
      }),

    readRaw: (path) =>
      attempt(path, "read", async () => {
        const content = await contentOf(path);
        const [{ created, mtime }] = (await files.entries(real(path), { depth: 0 })) as [FileEntry];
        return { data: { content, mimeType: typeByName(path).mimeType, created_at: created, modified_at: mtime } };
      }),

    write: (path, content) =>
      attempt(path, "write", async () => {
        const { isBinary } = typeByName(path);
        if (isBinary && !BASE64.test(content)) await files.refuse("write", real(path), notBase64(path));
        await files.write(real(path), isBinary ? Buffer.from(content, "base64") : content);
        return { path, filesUpdate: null };
      }),

    edit: (path, oldText, newText, all = false) =>
      attempt(path, "write", async () => {
        // An empty text is how the framework fills an empty file.
        if (oldText === "") await files.update(real(path), (text) => (text === "" ? newText : refuseEmpty()));
        const occurrences = oldText === "" ? 0 : (await files.edit(real(path), oldText, newText, { all })).count;
        return { path, filesUpdate: null, occurrences };
      }),

    delete: (path) =>
      attempt(path, "write", async () => {
        await files.delete(real(path), { recursive: true });
        return { path, filesUpdate: null };
      }),

    glob: (pattern, path = "/") =>
      attempt(path, "read", async () => {
        const entries = await orNone(files.entries(real(path), { glob: pattern.replace(/^\//, "") }));
        return { files: entries.filter(({ directory }) => !directory).map(toInfo) };
      }),

    grep: (text, path, glob, maxCount) =>
      attempt(path ?? "/", "read", async () => {
        const most = maxCount ?? Number.POSITIVE_INFINITY;
        const options = { path: real(path), glob: glob || undefined, literal: true, includeIgnored: true };
        const lines = await orNone(files.grep(text, { ...options, limit: most + 1 }));
        const matches = lines.slice(0, most).map((line) => ({ ...line, path: mount.toVirtual(line.path) }));
        return { matches, ...(lines.length > most && { truncated: true }) };
      }),

    uploadFiles: (uploads) =>
      inOrder(uploads, ([path, content]) =>
        files.write(real(path), content).then(
          () => ({ path, error: null }),
          async (error) => ({ path, error: await codeFor(path, error) }),
        ),
      ),

    downloadFiles: (paths) =>
      inOrder(paths, (path) =>
        files.readBytes(real(path)).then(
          (content) => ({ path, content, error: null }),
          async (error) => ({ path, content: null, error: await codeFor(path, error) }),
        ),
      ),
  };

  return Object.assign(backend, {
    async [REAL_PATH](path: string): Promise<string> {
      const target = await files.realPath(real(path));
      if (!mount.holds(target)) throw denied(`${path} leads out of the root.`);
      return mount.toVirtual(target);
    },
  });
}

/** To the framework, a folder that is not there holds nothing. It looks for skills and memories that way. */
function orNone<T>(search: Promise<T[]>): Promise<T[]> {
  return search.catch((error) => {
    if (hasCode(error, "not_found")) return [];
    throw error;
  });
}

function pageOf(text: string, offset: number, limit: number): ReadResult {
  if (text.trim() === "") return { content: EMPTY };
  const [start = 0, most = 0] = [offset, limit].map((value) => Math.max(0, Math.floor(value) || 0));
  const lines = text.split("\n");
  const totalLines = lines.length - (lines.at(-1) === "" ? 1 : 0);
  if (start >= totalLines) {
    throw new PinfoldError("invalid", `Line offset ${start} exceeds file length (${totalLines} lines)`);
  }
  if (most === 0) return { content: "" };
  const endLine = Math.min(start + most, totalLines);
  const content = lines.slice(start, start + most).join("\n");
  return { content, totalLines, startLine: start + 1, endLine, ...(endLine < totalLines && { nextOffset: endLine }) };
}

function notBase64(path: string): PinfoldError {
  return new PinfoldError("invalid", `By its name ${path} is binary, so its content must be base64.`);
}

function refuseEmpty(): never {
  throw new PinfoldError("invalid", "old_string is empty, and the file is not. Give the text to replace.");
}
