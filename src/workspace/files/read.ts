// Reading files and folders that `locate` has allowed.

import { basename } from "node:path";
import { LRUCache } from "lru-cache";
import { hasCode, PinfoldError } from "../../errors.js";
import { describeBinary, type Kind, SNIFF_BYTES, sniffKind } from "../../formats/kind.js";
import { notAFolder } from "../../store/errors.js";
import type { Entry, OpenFile, Stat } from "../../store/store.js";
import { decodeText } from "../../text/encoding/detect.js";
import { type Survey, surveyText } from "../../text/encoding/survey.js";
import { sortBy } from "../../text/order.js";
import { formatSize } from "../../text/quantities.js";
import { type ByteSource, bytesSource, CHUNK_BYTES, readAll, readEnd } from "../../text/source.js";
import { notFound, type Place, visibleEntries } from "../access/locate.js";
import type { Call } from "../call.js";
import { intentsAt, settle } from "../change/recover.js";
import { hashOf } from "../hash.js";

/** An open file. Its caller closes it. */
export interface PlacedFile extends OpenFile {
  place: Place;
}

/** A small file is read at once, so that all that is learnt about it is about the same content. */
export async function openFile(call: Call, place: Place): Promise<PlacedFile> {
  const file = await openSettled(call, place.path).catch(async (error) => {
    throw hasCode(error, "not_found") ? await notFound(call, place) : error;
  });
  const { stat, size } = file;
  call.record.bytes = size;
  if (size > CHUNK_BYTES) return { place, stat, size, read: file.read.bind(file), close: () => file.close() };
  try {
    return { place, stat, ...bytesSource(await readAll(file)), close: async () => {} };
  } finally {
    await file.close();
  }
}

/** An encrypted file looks damaged while an append to it is unfinished, so that is waited for or taken back first. */
async function openSettled({ workspace, lockWait }: Call, path: string): Promise<OpenFile> {
  const { files, sql } = workspace.store;
  return files.open(path).catch(async (error) => {
    if (!hasCode(error, "damaged")) throw error;
    for (const intent of await intentsAt(sql, [path])) await settle(workspace, intent, lockWait);
    return files.open(path);
  });
}

export async function withFile<T>(call: Call, place: Place, work: (file: PlacedFile) => Promise<T>): Promise<T> {
  const file = await openFile(call, place);
  try {
    return await work(file);
  } finally {
    await file.close();
  }
}

/** The kind of document that it is, if it is one. */
export async function kindOfFile(file: PlacedFile): Promise<Kind | undefined> {
  return sniffKind(await file.read(0, SNIFF_BYTES), await readEnd(file, SNIFF_BYTES), basename(file.place.path));
}

/** Refuses work on a whole file that is above the limit. */
export function checkSize(call: Call, path: string, size: number): void {
  const { maxFileSize } = call.workspace.settings.limits;
  if (size <= maxFileSize) return;
  const message =
    `${path} is too large to work on whole: ${formatSize(size)}, above limits.maxFileSize (${formatSize(maxFileSize)}). ` +
    "Read a part of it, append to it, or raise that limit.";
  throw new PinfoldError("too_large", message);
}

export function loadBytes(call: Call, file: PlacedFile): Promise<Buffer> {
  checkSize(call, file.place.shown, file.size);
  return readAll(file);
}

export function readBytes(call: Call, place: Place): Promise<Buffer> {
  return withFile(call, place, (file) => loadBytes(call, file));
}

export async function readText(call: Call, place: Place, encoding?: string): Promise<string> {
  return toText(call, place, await readBytes(call, place), encoding);
}

export async function toText(call: Call, place: Place, bytes: Buffer, encoding?: string): Promise<string> {
  const text = await decodeText(bytes, { encoding, signal: call.signal });
  if (text === undefined) throw await notText(place, bytesSource(bytes));
  return text;
}

export async function notText(place: Place, content: ByteSource): Promise<PinfoldError> {
  const { label } = await describeBinary(await content.read(0, SNIFF_BYTES));
  const message =
    `${place.shown} is a binary file (${label}, ${formatSize(content.size)}), not text. ` +
    "If it is text after all, Read it with its encoding.";
  return new PinfoldError("unsupported", message);
}

const learnt = (): LRUCache<string, Promise<unknown>> => new LRUCache({ max: 64 });

/** What takes a pass over a large file is kept for as long as the file stays the same. */
async function learn<T>(call: Call, file: PlacedFile, subject: string, scan: () => Promise<T>): Promise<T> {
  if (file.size <= CHUNK_BYTES || !file.stat.settled) return scan();
  const cache = call.workspace.shared(learnt);
  const key = `${subject}\0${file.stat.version}\0${file.place.path}`;
  const known = cache.get(key) as Promise<T> | undefined;
  if (known) return known;
  const result = await scan();
  cache.set(key, Promise.resolve(result));
  return result;
}

/** What `readLines` needs to reach any line. A binary file is refused. */
export async function surveyFile(call: Call, file: PlacedFile, encoding?: string): Promise<Survey> {
  const onProgress = (bytes: number): void => call.progress(bytes, file.size, "Counting lines");
  const survey = await learn(call, file, `survey ${encoding}`, () =>
    surveyText(file, { encoding, signal: call.signal, onProgress }),
  );
  if (!survey) throw await notText(file.place, file);
  return survey;
}

/** Tells one content of the file from another. A file that is too large to rewrite is not worth hashing. */
export async function fingerprint(call: Call, file: PlacedFile): Promise<string> {
  const { store, settings } = call.workspace;
  if (file.size > settings.limits.maxFileSize) return file.stat.version;
  return learn(call, file, "hash", () => hashOf(store, file, call.signal));
}

export async function statPlace(call: Call, place: Place, kind: "Directory" | "Path" = "Path"): Promise<Stat> {
  const stat = await call.workspace.store.files.stat(place.path);
  if (!stat) throw await notFound(call, place, kind);
  return stat;
}

export async function checkFolder(call: Call, place: Place): Promise<void> {
  if ((await statPlace(call, place, "Directory")).kind !== "folder") throw notAFolder(place.shown);
}

/** The entries that the agent may see, sorted by name. */
export async function listFolder(call: Call, place: Place): Promise<Entry[]> {
  await checkFolder(call, place);
  return sortBy(await visibleEntries(call, place.path), (entry) => entry.name);
}
