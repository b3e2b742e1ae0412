import type { Survey } from "../../text/encoding/survey.js";
import { type ReadLinesOptions, readBlocks, readLines, readTail, type TextBlock } from "../../text/lines/read.js";
import { locate, type Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { recall } from "../conversation/sights.js";
import { notText, type PlacedFile, surveyFile, withFile } from "../files/read.js";

/** An open file, read as Read would show it to this conversation. A binary file is refused. */
export class TextFile {
  readonly file: PlacedFile;
  /** The encoding that the conversation chose for the file, if it did. */
  readonly encoding: string | undefined;
  readonly #call: Call;
  #survey: Promise<Survey> | undefined;

  private constructor(call: Call, file: PlacedFile, encoding: string | undefined) {
    this.#call = call;
    this.file = file;
    this.encoding = encoding;
  }

  static async of(call: Call, file: PlacedFile): Promise<TextFile> {
    return new TextFile(call, file, (await recall(call, file.place.path))?.encoding);
  }

  survey(): Promise<Survey> {
    this.#survey ??= surveyFile(this.#call, this.file, this.encoding);
    return this.#survey;
  }

  async *lines(options: ReadLinesOptions = {}): AsyncGenerator<string[]> {
    yield* readLines(this.file, await this.survey(), { ...options, signal: this.#call.signal });
  }

  async *blocks(options: ReadLinesOptions = {}): AsyncGenerator<TextBlock> {
    const survey = await this.survey();
    for await (const block of readBlocks(this.file, survey, { ...options, signal: this.#call.signal })) {
      // Progress must rise, and the survey has counted up to the size.
      this.#call.progress(this.file.size + block.firstLine, this.file.size + survey.lineCount, "Reading lines");
      yield block;
    }
  }

  /** Reads only the end of the file. */
  async tail(count: number): Promise<string[]> {
    const lines = await readTail(this.file, count, { encoding: this.encoding, signal: this.#call.signal });
    if (!lines) throw await notText(this.file.place, this.file);
    return lines;
  }
}

export async function withText<T>(call: Call, path: string | Place, work: (text: TextFile) => Promise<T>): Promise<T> {
  const place = typeof path === "string" ? await locate(call, path, "read") : path;
  return withFile(call, place, async (file) => work(await TextFile.of(call, file)));
}
