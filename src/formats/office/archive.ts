import { posix } from "node:path";
import { crc32 } from "node:zlib";
import { type Entry, fromBufferPromise, type ZipFile } from "yauzl";
import { PinfoldError } from "../../errors.js";
import { formatSize } from "../../text/quantities.js";
import { passwordRefusal } from "./refusals.js";
import { scanXml, type Visitors, type XmlElement } from "./xml.js";

/** Of the XML that is read. Pictures and other media are never unpacked. */
const MAX_UNPACKED_BYTES = 256 << 20;

export interface Relation {
  id: string;
  /** The last word of its URI: `worksheet`, `styles`, `hyperlink`. */
  type: string;
  /** A part's name, or a URL. */
  target: string;
}

/** The zip of XML parts that an Office or OpenDocument file is. */
export class Archive {
  readonly #zip: ZipFile;
  readonly #entries: Map<string, Entry>;
  #unpacked = 0;

  private constructor(zip: ZipFile, entries: Map<string, Entry>) {
    this.#zip = zip;
    this.#entries = entries;
  }

  static async open(file: Buffer): Promise<Archive> {
    // An entry fails as soon as it unpacks to more than it declares, so the declared sizes can be trusted.
    const zip = await fromBufferPromise(file, { validateEntrySizes: true });
    const entries = new Map<string, Entry>();
    for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
    return new Archive(zip, entries);
  }

  has(part: string): boolean {
    return this.#entries.has(part.toLowerCase());
  }

  /** With `mixed`, text keeps its place among an element's children. */
  async scan(part: string, visitors: Visitors, { mixed = false } = {}): Promise<void> {
    const entry = this.#entries.get(part.toLowerCase());
    if (!entry) throw new Error(`${part} is missing`);
    if (entry.isEncrypted()) throw passwordRefusal();
    this.#unpacked += entry.uncompressedSize;
    if (this.#unpacked > MAX_UNPACKED_BYTES) {
      const cause = `The Office file is too large: it unpacks to more than ${formatSize(MAX_UNPACKED_BYTES)}.`;
      throw new PinfoldError("too_large", `${cause} Split it, or save it as text or CSV.`);
    }
    await scanXml(this.#unpack(entry), visitors, mixed);
  }

  /** The outermost elements of one name in a part. There are none if it is missing. */
  async elements(part: string | undefined, name: string, options = { mixed: false }): Promise<XmlElement[]> {
    const found: XmlElement[] = [];
    if (part && this.has(part)) await this.scan(part, { [name]: (element) => found.push(element) }, options);
    return found;
  }

  partsNamed(pattern: RegExp): string[] {
    return [...this.#entries.keys()].filter((part) => pattern.test(part));
  }

  /** Scans the parts of one type among `relations`. They are optional, so one that is missing is passed over. */
  async scanRelated(relations: readonly Relation[], type: string, visitors: Visitors): Promise<void> {
    for (const relation of relations) {
      if (relation.type === type && this.has(relation.target)) await this.scan(relation.target, visitors);
    }
  }

  /** What a part refers to. The part `""` is the archive itself. */
  async relations(part: string): Promise<Relation[]> {
    const folder = posix.dirname(part);
    const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
    const relations: Relation[] = [];
    if (!this.has(list)) return relations;
    await this.scan(list, {
      Relationship: (element) => {
        const target = element.attribute("Target") ?? "";
        const external = element.attribute("TargetMode") === "External";
        relations.push({
          id: element.attribute("Id") ?? "",
          type: posix.basename(element.attribute("Type") ?? ""),
          target: external ? target : posix.resolve("/", folder, target.replaceAll("\\", "/")).slice(1),
        });
      },
    });
    return relations;
  }

  async *#unpack(entry: Entry): AsyncGenerator<Buffer> {
    let checksum = 0;
    for await (const chunk of await this.#zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error(`${entry.fileName} fails its checksum`);
  }
}

export function targetsById(relations: readonly Relation[]): Map<string | undefined, string> {
  return new Map(relations.map(({ id, target }) => [id, target]));
}
