// Which files a search has to read. ripgrep only narrows them down: all that is shown or counted is read through the
// store and matched by JavaScript, so the results are the same without it, and it can give nothing away.
import { COMMAND_CHARS, filesWithMatches } from "../../store/disk/ripgrep.js";
import { sieveFor } from "../../text/sieve.js";
import type { Call } from "../call.js";
import type { Place } from "../locate.js";
import { type FindOptions, matchingEntries } from "./entries.js";

/** Each argument also costs the system a pointer. */
const ARGUMENT_CHARS = 4;

/** The real paths, sorted, of the files under a folder that may have a line that matches. */
export async function candidatesIn(
  call: Call,
  folder: Place,
  pattern: RegExp,
  options: FindOptions,
): Promise<string[]> {
  const sieve = call.workspace.store.files.plainDisk ? sieveFor(pattern) : undefined;
  const sifted: string[][] = [];
  let underWay = Promise.resolve();
  const sift = (paths: string[]): void => {
    // One ripgrep at a time, since each uses every core. The walk goes on meanwhile.
    underWay = underWay.then(async () => {
      sifted.push((sieve && (await filesWithMatches(folder.path, paths, sieve, call.signal))) || paths);
    });
    underWay.catch(() => {});
  };

  let [batch, chars] = [[] as string[], 0];
  for await (const entries of matchingEntries(call, folder, options)) {
    for (const { kind, path } of entries) {
      if (kind !== "file") continue;
      batch.push(path);
      chars += path.length - folder.path.length + ARGUMENT_CHARS;
      if (chars < COMMAND_CHARS) continue;
      sift(batch);
      [batch, chars] = [[], 0];
    }
  }
  if (batch.length > 0) sift(batch);
  await underWay;
  return sifted.flat().sort();
}
