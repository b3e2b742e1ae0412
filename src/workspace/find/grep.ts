import { hasCode } from "../../errors.js";
import { detectEncoding, layoutOf } from "../../text/encoding/detect.js";
import { terminatorOf } from "../../text/lines/ends.js";
import type { TextBlock } from "../../text/lines/read.js";
import { CHUNK_BYTES, readAll } from "../../text/source.js";
import { pace } from "../../threads/pace.js";
import type { Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { openFile, statPlace } from "../files/read.js";
import { candidatesIn } from "./candidates.js";
import { type FindOptions, shownPath } from "./entries.js";
import { type Matched, matchLines } from "./match.js";
import { TextFile } from "./text-file.js";

export interface FileBlock extends TextBlock {
  /** As it is shown. */
  path: string;
}

/** The matching lines of files, and of the text files under folders, in the order of their paths. */
export function grep(
  call: Call,
  places: Place[],
  pattern: RegExp,
  options: FindOptions,
): AsyncGenerator<Matched<FileBlock>> {
  return matchLines(call, pattern, blocksUnder(call, places, pattern, options));
}

async function* blocksUnder(
  call: Call,
  places: Place[],
  pattern: RegExp,
  options: FindOptions,
): AsyncGenerator<FileBlock> {
  for (const place of places) {
    if ((await statPlace(call, place)).kind !== "folder") {
      yield* blocksOf(call, place);
      continue;
    }
    for (const path of await candidatesIn(call, place, pattern, options)) {
      await pace(call.signal);
      const file = { path, shown: shownPath(place, path) };
      try {
        const plain = await readPlain(call, file);
        if (plain) yield plain;
        else yield* blocksOf(call, file);
      } catch (error) {
        // It is binary or unreadable, or has gone or become a link since the walk.
        if (!hasCode(error, "unsupported", "denied", "not_found", "invalid")) throw error;
      }
    }
    delete call.record.bytes;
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
    return { path: shown, text, terminator: terminatorOf(text), firstLine: 1 };
  } finally {
    await file.close();
  }
}

async function* blocksOf(call: Call, place: Place): AsyncGenerator<FileBlock> {
  const file = await openFile(call, place);
  try {
    for await (const block of (await TextFile.of(call, file)).blocks()) yield { ...block, path: place.shown };
  } finally {
    await file.close();
  }
}
