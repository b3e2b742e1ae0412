import { CFB } from "@e965/xlsx";

/** The streams at the top of a compound file, by their names in lower case. Deeper ones are of embedded files. */
export function streamsOf(file: Buffer): Map<string, Buffer> {
  const { FullPaths, FileIndex }: { FullPaths: string[]; FileIndex: { content?: Uint8Array }[] } = CFB.parse(file);
  const streams = new Map<string, Buffer>();
  for (const [i, path] of FullPaths.entries()) {
    const [, name, deeper] = path.split("/");
    if (name && deeper === undefined) streams.set(name.toLowerCase(), Buffer.from(FileIndex[i]?.content ?? []));
  }
  return streams;
}
