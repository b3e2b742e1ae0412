import { dirname, join } from "node:path";
import { hasCode } from "../../errors.js";
import { withSlashes } from "../../store/names.js";
import { ancestorsOf, isWithin, prefixOf } from "../../store/paths.js";
import type { Entry, Files } from "../../store/store.js";
import { decodeText } from "../../text/encoding/detect.js";
import { Gitignore } from "../../text/patterns/gitignore.js";
import { pace } from "../../threads/pace.js";
import type { Root } from "../access/roots.js";
import type { Found } from "../files/walk.js";

const NAME = ".gitignore";
const MOST_BYTES = 1 << 20;
const ENTRIES_PER_PACE = 128;

interface Layer {
  /** Where, in a path below the file's folder, the part starts that its rules see. */
  start: number;
  rules: Gitignore;
}

/** The .gitignore files that one walk meets, and those above its start within the root. */
export class Ignored {
  readonly #files: Files;
  readonly #root: Root;
  /** For each folder so far, the files that apply in it, deepest first. */
  readonly #layers = new Map<string, Layer[]>();

  private constructor(files: Files, root: Root) {
    this.#files = files;
    this.#root = root;
  }

  static async startingAt(files: Files, root: Root, top: string): Promise<Ignored> {
    const ignored = new Ignored(files, root);
    const above = ancestorsOf(top).filter((folder) => isWithin(folder, root.path));
    for (const folder of above.reverse()) await ignored.enter(folder);
    return ignored;
  }

  /** Takes note of a folder's own rules. A folder comes after the one that holds it. */
  async enter(folder: string, entries?: Found[]): Promise<void> {
    const above = this.#layers.get(dirname(folder)) ?? [];
    // As in git, the rules of one repository do not reach into another.
    const inherited = above.length > 0 && (await this.#isRepository(folder, entries)) ? [] : above;
    const mayHaveRules = entries?.some(({ name }) => name === NAME) ?? true;
    const text = mayHaveRules && (await this.#read(join(folder, NAME)));
    const own = text
      ? [{ start: prefixOf(folder).normalize().length, rules: new Gitignore(text, this.#root.foldsCase) }]
      : [];
    this.#layers.set(folder, [...own, ...inherited]);
  }

  /** Those of an entered folder's entries that are not ignored. */
  async omitFrom(entries: Found[], folder: string, signal: AbortSignal): Promise<Found[]> {
    const layers = this.#layers.get(folder) ?? [];
    if (layers.length === 0) return entries;
    const kept: Found[] = [];
    for (const [index, entry] of entries.entries()) {
      if (!isIgnored(entry, layers)) kept.push(entry);
      if (index % ENTRIES_PER_PACE === ENTRIES_PER_PACE - 1) await pace(signal);
    }
    return kept;
  }

  async #isRepository(folder: string, entries: Entry[] | undefined): Promise<boolean> {
    if (entries) return entries.some(({ name }) => name === ".git");
    return (await this.#files.stat(join(folder, ".git")).catch(() => undefined)) !== undefined;
  }

  async #read(path: string): Promise<string | undefined> {
    const file = await this.#files.open(path).catch((error) => {
      if (!hasCode(error, "not_found", "denied", "unsupported")) throw error;
    });
    if (!file) return undefined;
    return decodeText(await file.read(0, MOST_BYTES).finally(() => file.close()));
  }
}

function isIgnored(entry: Found, layers: Layer[]): boolean {
  const [path, name] = [withSlashes(entry.path).normalize(), entry.name.normalize()];
  for (const { start, rules } of layers) {
    const verdict = rules.ignores(path.slice(start), name, entry.kind === "folder");
    if (verdict !== undefined) return verdict;
  }
  return false;
}
