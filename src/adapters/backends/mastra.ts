// `pinfold/mastra`. Mastra's tools tell failures apart by its own error classes.
import { randomUUID } from "node:crypto";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import * as mastra from "@mastra/core/workspace";
import type { AgentFiles, FileEntry } from "../../api/files.js";
import { expandHome } from "../../config/folders.js";
import { hasCode, messageOf } from "../../errors.js";
import { withSlashes } from "../../store/names.js";
import { Readings } from "./mastra-readings.js";
import type { FileAgent } from "./mount.js";

/** The agent's files, as the storage under Mastra's own workspace tools. */
export function mastraFilesystem(agent: FileAgent): mastra.WorkspaceFilesystem {
  return new Filesystem(agent.files);
}

class Filesystem implements mastra.WorkspaceFilesystem {
  readonly id = `pinfold-${randomUUID()}`;
  readonly name = "Pinfold";
  readonly provider = "pinfold";
  readonly basePath: string;
  status: mastra.WorkspaceFilesystem["status"] = "ready";
  readonly #files: AgentFiles;
  readonly #readings = new Readings();

  constructor(files: AgentFiles) {
    this.#files = files;
    this.basePath = files.roots[0] ?? sep;
  }

  getInstructions(): string {
    return `Files are under ${this.#files.roots.join(" and ")}. Relative paths start at ${this.basePath}.`;
  }

  async readFile(path: string, { encoding }: mastra.ReadOptions = {}): Promise<string | Buffer> {
    const real = this.#real(path);
    const file = await this.#onFile(path, this.#files.snapshot(real)).catch((error) => {
      if (error instanceof mastra.FileNotFoundError) this.#readings.spend(real);
      throw error;
    });
    // The tools ask for UTF-8 whatever the file is, and take a Buffer for a binary one.
    const wantsText = /^utf-?8$/.test(encoding ?? "");
    await this.#readings.add(real, file, wantsText ? file.text : undefined);
    if (wantsText) return file.text ?? file.bytes;
    return encoding ? file.bytes.toString(encoding) : file.bytes;
  }

  async writeFile(path: string, content: mastra.FileContent, options: mastra.WriteOptions = {}): Promise<void> {
    const { overwrite = true, recursive = true, expectedMtime } = options;
    const real = this.#real(path);
    const reading = this.#readings.of(real);
    const unspent = reading?.isSpent ? undefined : reading;
    if (!recursive) await this.#folder(dirname(path));

    const write = async (): Promise<unknown> => {
      if (!overwrite) return this.#files.write(real, content, { ifVersion: null });
      if (expectedMtime) {
        // Mastra still expects the time of a file that it has since deleted or moved.
        if (reading?.isSpent && !(await this.exists(path)))
          return this.#files.write(real, content, { ifVersion: null });
        // Two quick writes can share a time, so it only stands for a version.
        const seen = reading?.mtime === expectedMtime.getTime() ? reading.version : undefined;
        return this.#files.write(real, content, { ifVersion: seen ?? (await this.#versionAt(path, expectedMtime)) });
      }
      if (unspent?.text !== undefined && typeof content === "string")
        return this.#files.merge(real, unspent.text, content);
      return this.#files.write(real, content, { ifVersion: unspent?.version });
    };
    await this.#onFile(path, write()).catch(async (error) => {
      if (!hasCode(error, "conflict")) throw error;
      if (!overwrite) throw new mastra.FileExistsError(path);
      const now = new Date((await this.#find(path))?.mtime ?? Date.now());
      throw withReason(new mastra.StaleFileError(path, expectedMtime ?? new Date(reading?.mtime ?? 0), now), error);
    });
    this.#readings.spend(real);
  }

  async appendFile(path: string, content: mastra.FileContent): Promise<void> {
    await this.#onFile(path, this.#files.append(this.#real(path), content));
    this.#readings.spend(this.#real(path));
  }

  async deleteFile(path: string, { force }: mastra.RemoveOptions = {}): Promise<void> {
    if ((await this.#find(path))?.directory) throw new mastra.IsDirectoryError(path);
    await this.#onFile(path, this.#files.delete(this.#real(path))).catch((error) => {
      if (!force || !(error instanceof mastra.FileNotFoundError)) throw error;
    });
    this.#readings.spend(this.#real(path));
  }

  async copyFile(from: string, to: string, options: mastra.CopyOptions = {}): Promise<void> {
    const { directory } = await this.#entry(from);
    if (directory && !options.recursive) throw new mastra.IsDirectoryError(from);
    if (!directory || !(await this.#find(to))?.directory) return this.#transfer("copy", from, to, directory, options);
    // Mastra adds to a folder that is there, where Pinfold's `overwrite` would replace it.
    for (const { name } of await this.readdir(from)) {
      await this.copyFile(join(from, name), join(to, name), options).catch((error) => {
        if (options.overwrite !== false || !(error instanceof mastra.FileExistsError)) throw error;
      });
    }
  }

  async moveFile(from: string, to: string, options: mastra.CopyOptions = {}): Promise<void> {
    const { directory } = await this.#entry(from);
    await this.#transfer("move", from, to, directory, options);
    this.#readings.spend(this.#real(from), directory);
  }

  async mkdir(path: string, { recursive = true }: { recursive?: boolean } = {}): Promise<void> {
    if (!recursive) await this.#folder(dirname(path));
    await this.#onFile(path, this.#files.mkdir(this.#real(path)));
  }

  async rmdir(path: string, { recursive, force }: mastra.RemoveOptions = {}): Promise<void> {
    if (force && !(await this.exists(path))) return;
    await this.#folder(path);
    await this.#onFile(path, this.#files.delete(this.#real(path), { recursive })).catch((error) => {
      throw !recursive && hasCode(error, "invalid") ? new mastra.DirectoryNotEmptyError(path) : error;
    });
    this.#readings.spend(this.#real(path), true);
  }

  async readdir(
    path: string,
    { recursive, maxDepth = 100, extension }: mastra.ListOptions = {},
  ): Promise<mastra.FileEntry[]> {
    const real = this.#real(path);
    const entries = await this.#files.entries(real, { depth: recursive ? maxDepth + 1 : 1 }).catch(async (error) => {
      await this.#folder(path);
      throw error;
    });
    const endings = extension && [extension].flat().map((ending) => ending.replace(/^\.?(?=.)/, "."));
    return entries
      .filter((entry) => !endings || entry.directory || endings.includes(extname(entry.path)))
      .map(({ path, directory, size, link }) => ({
        name: withSlashes(relative(real, path)),
        type: directory ? "directory" : "file",
        ...(link === undefined ? !directory && { size } : { isSymlink: true, symlinkTarget: link }),
      }));
  }

  async exists(path: string): Promise<boolean> {
    return (await this.#find(path)) !== undefined;
  }

  async stat(path: string): Promise<mastra.FileStat> {
    const entry = await this.#entry(path);
    return {
      name: basename(entry.path),
      path: this.#relative(entry.path),
      type: entry.directory ? "directory" : "file",
      size: entry.size,
      createdAt: new Date(entry.created),
      modifiedAt: new Date(entry.mtime),
      ...(!entry.directory && { mimeType: mastra.getMimeType(entry.path) }),
    };
  }

  async realpath(path: string): Promise<string> {
    return this.#relative(await this.#onFile(path, this.#files.realPath(this.#real(path))));
  }

  #real(path: string): string {
    return resolve(this.basePath, expandHome(path));
  }

  #relative(real: string): string {
    return withSlashes(relative(this.basePath, real));
  }

  async #transfer(
    way: "copy" | "move",
    from: string,
    to: string,
    isFolder: boolean,
    options: mastra.CopyOptions,
  ): Promise<void> {
    const overwrite = !isFolder && options.overwrite !== false;
    await this.#onFile(to, this.#files[way](this.#real(from), this.#real(to), { overwrite }));
    this.#readings.spend(this.#real(to));
  }

  /** Nothing if the file has gone, which Mastra takes for no conflict. */
  async #versionAt(path: string, expected: Date): Promise<string | undefined> {
    if (!(await this.exists(path))) return undefined;
    const { version, mtime } = await this.#files.snapshot(this.#real(path));
    if (Date.parse(mtime) !== expected.getTime()) throw new mastra.StaleFileError(path, expected, new Date(mtime));
    return version;
  }

  async #entry(path: string): Promise<FileEntry> {
    const [entry] = await this.#onFile(path, this.#files.entries(this.#real(path), { depth: 0 }));
    return entry as FileEntry;
  }

  #find(path: string): Promise<FileEntry | undefined> {
    return this.#entry(path).catch((error) => {
      if (error instanceof mastra.FileNotFoundError) return undefined;
      throw error;
    });
  }

  async #folder(path: string): Promise<void> {
    const entry = await this.#find(path);
    if (!entry) throw new mastra.DirectoryNotFoundError(path);
    if (!entry.directory) throw new mastra.NotDirectoryError(path);
  }

  /** Gives a failure Mastra's class, if it has one. */
  async #onFile<T>(path: string, work: Promise<T>): Promise<T> {
    try {
      return await work;
    } catch (error) {
      if (hasCode(error, "not_found")) throw new mastra.FileNotFoundError(path);
      if (hasCode(error, "exists")) throw new mastra.FileExistsError(path);
      if (hasCode(error, "denied")) throw withReason(new mastra.PermissionError(path, "access"), error);
      if (!hasCode(error, "unsupported")) throw error;
      const stat = await this.#files.stat(this.#real(path)).catch(() => undefined);
      throw stat?.directory ? new mastra.IsDirectoryError(path) : error;
    }
  }
}

/** Pinfold's message says what to do next. */
function withReason(error: Error, cause: unknown): Error {
  return Object.assign(error, { cause, message: `${error.message}. ${messageOf(cause)}` });
}
