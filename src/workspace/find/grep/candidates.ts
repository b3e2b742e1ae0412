// Which files a search has to read. ripgrep only narrows them down: all that is shown or counted is read through the
// store and matched by JavaScript, so the results are the same without it, and it can give nothing away.
import { COMMAND_CHARS, filesWithMatches } from "../../../store/disk/ripgrep.js";
import type { Place } from "../../access/locate.js";
import type { Call } from "../../call.js";
import { type FindOptions, matchingEntries } from "../entries.js";
import { gapsOf } from "../gaps.js";
import { hasDocumentName } from "./documents.js";

/** Each argument also costs the system a pointer. */
const ARGUMENT_CHARS = 6;
/** ripgrep takes this many files at a time, while the next are listed and the last are read. */
const BATCH_FILES = 5000;

interface Batch {
  files: string[];
  /** What ripgrep is given. A folder from which no file was left out stands for them all, which is a third faster. */
  targets: Set<string>;
  chars: number;
  /** The files of later batches all sort after this. */
  reached: string;
}

/** The real paths, sorted, of the files under a folder that ripgrep's `sieve` lets through, and of the documents. */
export async function* candidatesIn(
  call: Call,
  top: Place,
  sieve: string | undefined,
  options: FindOptions,
): AsyncGenerator<string[]> {
  const sift = async ({ files, targets }: Batch): Promise<string[]> => {
    const found = sieve && (await filesWithMatches(top.path, [...targets], sieve, call.signal));
    return found ? files.filter((path) => found.has(path) || hasDocumentName(path)) : files;
  };
  let held: string[] = [];
  let underWay = { sifted: Promise.resolve<string[]>([]), reached: "" };
  for await (const batch of batchesIn(call, top, options)) {
    gapsOf(call).filesCovered += batch.files.length;
    // One ripgrep at a time, since each uses every core.
    const { sifted, reached } = underWay;
    const known = held.concat(await sifted).sort();
    underWay = { sifted: sift(batch), reached: batch.reached };
    underWay.sifted.catch(() => {});
    held = known.filter((path) => path >= reached);
    yield known.slice(0, known.length - held.length);
  }
  yield held.concat(await underWay.sifted).sort();
}

async function* batchesIn(call: Call, top: Place, options: FindOptions): AsyncGenerator<Batch> {
  const partial = new Set<string>();
  const empty = (): Batch => ({ files: [], targets: new Set(), chars: 0, reached: "" });
  let batch = empty();
  for await (const entries of matchingEntries(call, top, { ...options, onOmission: (folder) => partial.add(folder) })) {
    for (const { kind, path, folder } of entries) {
      if (kind !== "file") continue;
      const target = partial.has(folder) ? path : folder;
      if (!batch.targets.has(target)) {
        if (batch.chars >= COMMAND_CHARS || batch.files.length >= BATCH_FILES) {
          yield batch;
          batch = empty();
        }
        batch.targets.add(target);
        batch.chars += target.length - top.path.length + ARGUMENT_CHARS;
        batch.reached = folder;
      }
      batch.files.push(path);
    }
  }
  if (batch.files.length > 0) yield batch;
}
