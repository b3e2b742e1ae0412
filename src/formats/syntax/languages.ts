import type { Fault } from "./fault.js";

export interface SyntaxProblem extends Fault {
  language: string;
}

/** Gives the first error in a text whose lines end with LF. `path` is in lower case, with forward slashes. */
export type Parser = (text: string, path: string) => Fault | undefined | Promise<Fault | undefined>;

export interface Language {
  name: string;
  extension: RegExp;
  /** What its parser is sure to get through in a few milliseconds. Larger files go to a worker. */
  inProcessBytes: number;
  /** A larger file is data or a bundle, and checking it would hold up the change. */
  maxBytes: number;
  load(): Promise<{ findFault: Parser }>;
}

const KB = 1024;
const MB = 1024 * KB;

// The parser backtracks at type annotations, so even a short script can take it minutes.
const SCRIPT = { inProcessBytes: 0, maxBytes: MB, load: () => import("./script.js") };

const LANGUAGES: Language[] = [
  { name: "JSON", extension: /\.jsonc?$/, inProcessBytes: 512 * KB, maxBytes: 4 * MB, load: () => import("./json.js") },
  {
    name: "notebook",
    extension: /\.ipynb$/,
    inProcessBytes: 512 * KB,
    maxBytes: 32 * MB,
    load: () => import("./notebook.js"),
  },
  { name: "YAML", extension: /\.ya?ml$/, inProcessBytes: 64 * KB, maxBytes: MB, load: () => import("./yaml.js") },
  { name: "TOML", extension: /\.toml$/, inProcessBytes: 64 * KB, maxBytes: MB, load: () => import("./toml.js") },
  { name: "JavaScript", extension: /\.(?:[cm]?js|jsx)$/, ...SCRIPT },
  { name: "TypeScript", extension: /\.(?:[cm]?ts|tsx)$/, ...SCRIPT },
  { name: "Python", extension: /\.py[iw]?$/, inProcessBytes: 0, maxBytes: MB, load: () => import("./python.js") },
];

export function languageOf(path: string): Language | undefined {
  return LANGUAGES.find(({ extension }) => extension.test(path));
}
