/** Text on its way into a file. */
export interface Writing {
  /** The file's own name. */
  name: string;
  /** What the model sent. */
  text: string;
  /** What it takes the place of: all of a file, the part that an edit names, or nothing. */
  old: string;
  /** The text is all of the file, or its start. */
  isWhole: boolean;
}

/** Gives a sentence that says what is plainly wrong, or nothing. A false warning teaches a model to ignore them all. */
export type Slip = (writing: Writing) => string | undefined;

export const filledLines = (text: string): string[] => text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");
