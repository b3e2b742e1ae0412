import type { ByteSource } from "../text/source.js";

/**
 * Where bytes and records live. A store enforces no rules: that is the workspace's job. Every path is absolute and,
 * `realPath` aside, real, and no operation follows a link. Failures are `PinfoldError`s.
 */
export interface Store extends Session {
  /** Absent where no key is configured. */
  readonly encryption?: Encryption;
  /** Erases what dropped contents and replaced files have left in the store's own space. It may take long. */
  scrub(): Promise<void>;
  /** Gives the room of deleted records back to the system. */
  shrink(): Promise<void>;
  /** What the database itself finds wrong with the records. It may take long. */
  verify(): Promise<string[]>;
  close(): Promise<void>;
}

export interface Encryption {
  /** Other files, as this store's keys open them. */
  around(files: Files): Files;
  /** The same store, still opening what is encrypted, but writing everything plain. */
  writingPlain(): Store;
  /** Writes a file afresh, under its lock, unless it is already stored as a new one would be. */
  convert(path: string, wait: LockWait, keepPlain: boolean): Promise<Conversion>;
  /** Whether the key can still be had from where it came. */
  isKeyAtHand(): Promise<boolean>;
}

/** A file that is "converted" was plain, and one that is "rekeyed" was not. One that "holdsKey" stays plain. */
export type Conversion = "converted" | "rekeyed" | "unchanged" | "keptPlain" | "holdsKey";

/** A store as one change sees it. Where the store has transactions, a session is one. */
export interface Session {
  readonly files: Files;
  readonly contents: Contents;
  readonly sql: Sql;
  /** Starts the hash by which contents are known. */
  digest(): Digest;
  /** Runs `work` while no other process or call holds these locks. See `lockKeys` for what the names mean. */
  locked<T>(names: readonly string[], wait: LockWait, work: (session: Session) => Promise<T>): Promise<T>;
}

export interface LockWait {
  timeoutMs: number;
  signal?: AbortSignal | undefined;
}

export interface Digest {
  update(bytes: Uint8Array): unknown;
  digest(encoding: "hex"): string;
}

export type EntryKind = "file" | "folder" | "link" | "other";

export interface Entry {
  name: string;
  kind: EntryKind;
}

export interface Attributes {
  /** Permission bits. Absent, a new entry gets the system's default. */
  mode?: number | undefined;
  owner?: [user: number, group: number] | undefined;
  /** A file's time in milliseconds. Absent, it gets the present one. */
  modified?: number | undefined;
  /** As `accessLists` gave them. Absent, a file keeps those of the one that it replaces. */
  lists?: Record<string, string> | undefined;
}

export interface Stat extends Attributes {
  kind: EntryKind;
  /** 0 for anything but a file. */
  size: number;
  mode: number;
  hardLinks: number;
  /** What a link points to. */
  target?: string | undefined;
  /** Differs after any change to the entry. */
  version: string;
  /** False while a coarse clock could give a further change the same `version`. */
  settled: boolean;
  created: number;
  modified: number;
  accessed: number;
}

export interface OpenContent extends ByteSource {
  close(): Promise<void>;
}

export interface OpenFile extends OpenContent {
  readonly stat: Stat;
}

/** Ties an operation to its change, and to the file that the change was planned for. */
export interface Guard {
  changeId: string;
  /** The version that must still be there, or `undefined` for no file. Anything else is a transient `conflict`. */
  version: string | undefined;
  /** Closes what the content is read from, which may be the file itself: Windows replaces no file that is open. */
  release?: (() => Promise<void>) | undefined;
  /** The flush of the change's intent. A `write` may prepare meanwhile, but replaces nothing before it is done. */
  recorded?: Promise<void> | undefined;
  /** The file is a new one in this stage. */
  stage?: Stage;
}

/** Where a new folder is filled before it is moved into its place. No listing shows it, and `recover` removes it. */
export interface Stage {
  path: string;
  /** Its files need not be flushed one by one. */
  flushesAll: boolean;
  /** Makes all that is in it survive a power cut. It takes the folders that were made. */
  flush(folders: readonly string[]): Promise<void>;
}

export interface Files {
  /** The folder on this machine is what agents see, so other programs (ripgrep) may read it directly. */
  readonly plainDisk: boolean;
  /** Resolves links as far as the path exists, dangling ones too, and gives the store's own spelling. It never fails. */
  realPath(path: string, options?: { keepLink?: boolean | undefined }): Promise<string>;
  /** Whether names in this folder are the same in either letter case. */
  foldsCase(folder: string): Promise<boolean>;
  /** An entry is found only in its own letter case, so that a rename of the case alone is a move like any other. */
  stat(path: string): Promise<Stat | undefined>;
  /** The `version` of each of these entries of a folder, if it is there and settled. Far faster than a `stat` each. */
  versions(folder: string, names: readonly string[]): Promise<(string | undefined)[]>;
  /** The access control lists of a file or folder, if it has any. `stat` leaves them out, since they cost as much again. */
  accessLists?(path: string): Promise<Attributes["lists"]>;
  isWritable(path: string): Promise<boolean>;
  /** In no particular order, and without the store's own temporary files. */
  list(folder: string): Promise<Entry[]>;
  open(path: string): Promise<OpenFile>;
  /** A small file with its lists, for a fraction of the calls. If it is no longer as `stat` says, that is a transient `conflict`. */
  readSmall?: ((path: string, stat: Stat) => Promise<{ bytes: Buffer } & Pick<Attributes, "lists">>) | undefined;
  /** Creates or replaces a whole file, at once or not at all. */
  write(path: string, content: ByteSource, attributes: Attributes, guard: Guard): Promise<void>;
  append(path: string, content: ByteSource, guard: Guard): Promise<void>;
  truncate(path: string, size: number, guard: Guard): Promise<void>;
  /** Its parent exists. A folder that is already there is fine. */
  makeFolder(path: string, attributes: Attributes): Promise<void>;
  setFolderMode(path: string, mode: number): Promise<void>;
  makeLink(path: string, target: string): Promise<void>;
  /** Removes a file, a link or an empty folder. A folder that has entries is a transient `conflict`. */
  remove(path: string): Promise<void>;
  /** Renames to a path that is free. Across devices it fails with `unsupported`. */
  move(from: string, to: string): Promise<void>;
  /** For a new folder of so many entries. Absent where a transaction does that job, or renaming is unreliable. */
  stage?(folder: string, changeId: string, entries: number): Stage;
  /** Makes the operations so far in these folders survive a power cut. */
  flush(folders: Iterable<string>): Promise<void>;
  /** Clears away what an interrupted change left beside `path`. If it is `torn`, the file must be written again. */
  recover(path: string, changeId: string): Promise<"whole" | "torn">;
}

/** Contents that are stored whole: the segments of the search index, and what history kept in format 1. */
export interface Contents {
  /** Durable after the next `sql.flush()`. */
  put(hash: string, content: ByteSource): Promise<void>;
  open(hash: string): Promise<OpenContent | undefined>;
  /** Takes the hashes as the records have them. Called only while the `EVERYTHING` lock is held. */
  drop(hashes: readonly string[]): Promise<void>;
}

export type SqlValue = string | number | Uint8Array | null;

/** Keeps the records from giving away what is encrypted, or confirming a guess at it. */
export interface Veil {
  /** A secret for the choice of chunks. */
  readonly seed: string;
  hide(hash: string): string;
  /** What was not hidden, or was hidden with an unknown key, comes back as it is. */
  reveal(stored: string): string;
  /** Every name that a hash may have been stored under, today's first. */
  aliases(hash: string): Iterable<string>;
  /** Gives nothing while everything is being made plain. */
  seal(bytes: Buffer): Buffer | undefined;
  /** Gives nothing for what was altered, or sealed with an unknown key. */
  unseal(sealed: Buffer): Buffer | undefined;
}

/** Takes the SQL that SQLite and PostgreSQL share, with `?` for parameters. */
export interface Sql {
  readonly veil?: Veil | undefined;
  get<Row>(text: string, values?: readonly SqlValue[]): Promise<Row | undefined>;
  all<Row>(text: string, values?: readonly SqlValue[]): Promise<Row[]>;
  /** In a transaction it may return before the statement has run. A failure then shows later, at the commit at last. */
  run(text: string, values?: readonly SqlValue[]): Promise<void>;
  /** `work` must await nothing but the `sql` that it is given. In a session, its failure may fail the session. */
  transaction<T>(work: (sql: Sql) => Promise<T>): Promise<T>;
  /** Makes what was written so far survive a power cut. */
  flush(): Promise<void>;
  /** Waits for those who are now adding rows to `table`, since their numbers may be lower than some already visible. */
  awaitWriters(table: string): Promise<void>;
}
