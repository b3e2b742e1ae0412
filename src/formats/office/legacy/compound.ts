import { CFB } from "@e965/xlsx";

const STREAM = 2;

interface Entry {
  type: number;
  size: number;
  content?: Uint8Array;
}

/** The streams at the top of a compound file, by their names in lower case. Deeper ones are of embedded files. */
export function streamsOf(file: Buffer): Map<string, Buffer> {
  const { FullPaths, FileIndex }: { FullPaths: string[]; FileIndex: Entry[] } = CFB.parse(file);
  const streams = new Map<string, Buffer>();
  for (const [i, { type, size, content = [] }] of FileIndex.entries()) {
    const [, name, deeper] = FullPaths[i]?.split("/") ?? [];
    if (!name || deeper !== undefined || type !== STREAM) continue;
    if (content.length < size) throw new Error(`the end of ${name} is missing`);
    streams.set(name.toLowerCase(), Buffer.from(content));
  }
  return streams;
}
