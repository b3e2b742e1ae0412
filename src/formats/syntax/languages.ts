export interface SyntaxProblem {
  language: string;
  line: number;
  message: string;
}

/** Where a parser gave up, as an index into the text. */
export interface Fault {
  offset: number;
  message: string;
}

/** Gives the first error in a text. `path` is in lower case, with forward slashes. */
export type Parser = (text: string, path: string) => Fault | undefined | Promise<Fault | undefined>;

export interface Language {
  name: string;
  extension: RegExp;
  /** What its parser gets through in a few milliseconds. Larger files go to a worker. */
  inProcessBytes: number;
  load(): Promise<{ findFault: Parser }>;
}

const LANGUAGES: Language[] = [
  { name: "JSON", extension: /\.jsonc?$/, inProcessBytes: 1 << 20, load: () => import("./json.js") },
  { name: "YAML", extension: /\.ya?ml$/, inProcessBytes: 16 << 10, load: () => import("./yaml.js") },
  { name: "TOML", extension: /\.toml$/, inProcessBytes: 128 << 10, load: () => import("./toml.js") },
  { name: "JavaScript", extension: /\.(?:[cm]?js|jsx)$/, inProcessBytes: 64 << 10, load: () => import("./script.js") },
  { name: "TypeScript", extension: /\.(?:[cm]?ts|tsx)$/, inProcessBytes: 64 << 10, load: () => import("./script.js") },
  { name: "Python", extension: /\.py[iw]?$/, inProcessBytes: 128 << 10, load: () => import("./python.js") },
];

export function languageOf(path: string): Language | undefined {
  return LANGUAGES.find(({ extension }) => extension.test(path));
}
