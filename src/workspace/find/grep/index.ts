import { hasCode, PinfoldError } from "../../../errors.js";
import { detectEncoding, layoutOf } from "../../../text/encoding/detect.js";
import { terminatorOf } from "../../../text/lines/ends.js";
import type { Query } from "../../../text/patterns/hits.js";
import { clueTo } from "../../../text/patterns/needles.js";
import { sieveFor } from "../../../text/patterns/sieve.js";
import { CHUNK_BYTES, readAll } from "../../../text/source.js";
import { pace } from "../../../threads/pace.js";
import type { Place } from "../../access/locate.js";
import type { Call } from "../../call.js";
import { loadBytes, openFile, statPlace, toText } from "../../files/read.js";
import { type FindOptions, shownPath } from "../entries.js";
import { gapsOf, isUnreadable } from "../gaps.js";
import { TextFile } from "../text-file.js";
import { candidatesIn } from "./candidates.js";
import { hasDocumentName, type Part, partsOf } from "./documents.js";
import { type Matched, matchLines } from "./match.js";

export interface FileBlock extends Part, Place {}

export interface GrepOptions extends FindOptions {
  includeDocuments?: boolean | undefined;
}

/** The matching lines of files, and of the files under folders, in the order of their paths. */
export function grep(
  call: Call,
  places: Place[],
  query: Query,
  options: GrepOptions,
): AsyncGenerator<Matched<FileBlock>> {
  return matchLines(call, query, blocksUnder(call, places, query, options));
}

async function* blocksUnder(
  call: Call,
  places: Place[],
  query: Query,
  options: GrepOptions,
): AsyncGenerator<FileBlock> {
  const { pattern, invert } = query;
  const isSifted = call.workspace.store.files.plainDisk && !invert && !options.includeDocuments;
  // ripgrep goes line by line.
  const sieve = isSifted ? sieveFor(pattern.multiline ? clueTo(pattern) : pattern) : undefined;
  for (const place of places) {
    if ((await statPlace(call, place)).kind !== "folder") {
      yield* blocksOfNamed(call, place, pattern.multiline, options);
      continue;
    }
    for await (const paths of candidatesIn(call, place, sieve, options)) {
      for (const path of paths) {
        await pace(call.signal);
        const file = { path, shown: shownPath(place, path) };
        try {
          const plain = options.includeDocuments ? undefined : await readPlain(call, file);
          if (plain) yield plain;
          else yield* blocksOf(call, file, pattern.multiline, options);
          if (!options.includeDocuments && hasDocumentName(path)) gapsOf(call).stored.add(path);
        } catch (error) {
          notePassedOver(call, path, error, options);
        }
      }
    }
    delete call.record.bytes;
  }
}

function notePassedOver(call: Call, path: string, error: unknown, { includeDocuments }: GrepOptions): void {
  const gaps = gapsOf(call);
  if (isUnreadable(path, error)) gaps.unreadable.add(path);
  else if (hasCode(error, "too_large", "damaged")) gaps.failed.set(path, error.message.replace(`${path} `, "It "));
  else if (hasCode(error, "unsupported") && hasDocumentName(path)) {
    if (includeDocuments) gaps.failed.set(path, "No text can be taken from it.");
    else gaps.documents.add(path);
  }
  // Otherwise it is binary, or has gone or become a link since the walk.
  else if (!hasCode(error, "unsupported", "not_found", "invalid")) throw error;
}

/** A document that is named is searched without being asked twice. */
async function* blocksOfNamed(
  call: Call,
  place: Place,
  isWhole: boolean,
  options: GrepOptions,
): AsyncGenerator<FileBlock> {
  gapsOf(call).filesCovered++;
  try {
    yield* blocksOf(call, place, isWhole, options);
    if (!options.includeDocuments && hasDocumentName(place.path)) gapsOf(call).stored.add(place.path);
  } catch (error) {
    if (options.includeDocuments || !hasCode(error, "unsupported")) throw error;
    yield* blocksOf(call, place, isWhole, { ...options, includeDocuments: true });
  }
}

/** The quick way, for what most files are: small, and in an encoding that is beyond doubt. */
async function readPlain({ workspace }: Call, { path, shown }: Place): Promise<FileBlock | undefined> {
  const file = await workspace.store.files.open(path);
  try {
    const bytes = file.size <= CHUNK_BYTES ? await readAll(file) : undefined;
    const encoding = bytes && (await detectEncoding(bytes));
    if (!bytes || !encoding || encoding.guessed) return undefined;
    const { codec, start } = await layoutOf(encoding);
    const text = codec.decode(bytes.subarray(start));
    return { path, shown, text, terminator: terminatorOf(text), firstLine: 1 };
  } finally {
    await file.close();
  }
}

/** With `isWhole`, a text comes as one block, since a match may span any of its lines. */
async function* blocksOf(call: Call, place: Place, isWhole: boolean, options: GrepOptions): AsyncGenerator<FileBlock> {
  const parts = options.includeDocuments ? await partsOf(call, place) : undefined;
  if (parts && "problem" in parts) throw new PinfoldError("damaged", parts.problem);
  if (parts) return yield* parts.map((part) => ({ ...part, ...place }));
  const file = await openFile(call, place);
  try {
    const source = await TextFile.of(call, file);
    if (!isWhole) for await (const block of source.blocks()) yield { ...block, ...place };
    else {
      const { terminator } = await source.survey();
      const text = await toText(call, place, await loadBytes(call, file), source.encoding);
      yield { text, terminator, firstLine: 1, ...place };
    }
  } finally {
    await file.close();
  }
}
