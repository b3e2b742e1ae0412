// Which files a search has to read. ripgrep only narrows them down: all that is shown or counted is read through the
// store and matched by JavaScript, so the results are the same without it, and it can give nothing away.
import { dirname } from "node:path";
import { COMMAND_CHARS, filesWithMatches } from "../../store/disk/ripgrep.js";
import { sieveFor } from "../../text/patterns/sieve.js";
import type { Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { type FindOptions, matchingEntries } from "./entries.js";

/** Each argument also costs the system a pointer. */
const ARGUMENT_CHARS = 6;
/** ripgrep starts on this many files while the walk goes on. */
const BATCH_FILES = 20_000;

interface Batch {
  files: string[];
  /** What ripgrep is given. A folder from which no file was left out stands for them all, which is a third faster. */
  targets: Set<string>;
  chars: number;
}

/** The real paths, sorted, of the files under a folder that may have a line that matches. */
export async function candidatesIn(call: Call, top: Place, pattern: RegExp, options: FindOptions): Promise<string[]> {
  const sieve = call.workspace.store.files.plainDisk ? sieveFor(pattern) : undefined;
  const sifted: string[][] = [];
  let underWay = Promise.resolve();
  for await (const { files, targets } of batchesIn(call, top, options)) {
    // One ripgrep at a time, since each uses every core.
    underWay = underWay.then(async () => {
      const found = sieve && (await filesWithMatches(top.path, [...targets], sieve, call.signal));
      sifted.push(found ? files.filter((path) => found.has(path)) : files);
    });
    underWay.catch(() => {});
  }
  await underWay;
  return sifted.flat().sort();
}

async function* batchesIn(call: Call, top: Place, options: FindOptions): AsyncGenerator<Batch> {
  const partial = new Set<string>();
  let batch: Batch = { files: [], targets: new Set(), chars: 0 };
  for await (const entries of matchingEntries(call, top, { ...options, onOmission: (folder) => partial.add(folder) })) {
    for (const { kind, path } of entries) {
      if (kind !== "file") continue;
      const folder = dirname(path);
      const target = partial.has(folder) ? path : folder;
      if (!batch.targets.has(target)) {
        if (batch.chars >= COMMAND_CHARS || batch.files.length >= BATCH_FILES) {
          yield batch;
          batch = { files: [], targets: new Set(), chars: 0 };
        }
        batch.targets.add(target);
        batch.chars += target.length - top.path.length + ARGUMENT_CHARS;
      }
      batch.files.push(path);
    }
  }
  if (batch.files.length > 0) yield batch;
}
