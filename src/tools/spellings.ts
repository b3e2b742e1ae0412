// The names under which models know our arguments from Claude Code, Gemini CLI, Codex, grep and ripgrep.

export type Fields = Record<string, unknown>;

/** Lines from 1, with both ends. */
export interface LineSpan {
  first?: number | undefined;
  last?: number | undefined;
}

/** Names that stand for each other, once letter case, dashes and underscores are set aside. */
const SYNONYMS = [
  ["filepath", "path"],
  ["oldstring", "oldtext", "oldstr"],
  ["newstring", "newtext", "newstr"],
  ["url", "pageurl"],
  ["from", "source"],
  ["to", "destination"],
];

/** Passed over, the wrong one of these would list the whole root. To a tool that writes, a folder is not the path. */
const FOLDER_SYNONYMS = ["path", "dir", "directory", "folder", "dirpath", "directorypath", "targetdirectory"];

/** What a value stands for, or nothing if we have no such thing. */
type Meaning = (value: unknown) => Fields | undefined;

const OUTPUT_MODES = new Map<string, Fields>([
  ["content", { filesOnly: false, count: false }],
  ["files_with_matches", { filesOnly: true }],
  ["count", { count: true }],
]);

const opposite =
  (name: string): Meaning =>
  (value) =>
    typeof value === "boolean" ? { [name]: !value } : undefined;
const alwaysSo: Meaning = (value) => (value === true ? {} : undefined);

/** Each row is for the tools that have the argument `own`. Without a meaning, the value is that argument's. */
const BORROWED: [own: string, theirs: string, meaning?: Meaning][] = [
  ["filePath", "absolute_path notebook_path target_file file file_name"],
  ["path", "absolute_path target_file file file_name paths search_path"],
  ["replace_all", "allow_multiple"],
  ["replace_all", "expected_replacements", (value) => (Number(value) === 1 ? {} : undefined)],
  // Gemini says in words what an edit is for.
  ["old_string", "instruction", () => ({})],
  ["literal", "regex is_regex is_regexp use_regex", opposite("literal")],
  ["pattern", "regex query glob_pattern"],
  ["caseInsensitive", "-i ignore_case"],
  ["caseInsensitive", "case_sensitive", opposite("caseInsensitive")],
  ["literal", "-F fixed_strings"],
  ["wholeWord", "-w word word_regexp"],
  ["invert", "-v invert_match"],
  ["multiline", "-U"],
  ["context", "-C context_lines"],
  ["before", "-B before_context"],
  ["after", "-A after_context"],
  ["filesOnly", "-l names_only files_with_matches"],
  ["count", "-c"],
  ["count", "output_mode", (value) => OUTPUT_MODES.get(String(value).toLowerCase())],
  ["onlyMatching", "-o"],
  ["numbered", "-n line_number line_numbers"],
  ["filesOnly", "-n line_number line_numbers -r recursive", alwaysSo],
  ["limit", "head head_limit total_max_matches max_results max_matches max_lines num_lines"],
  ["head", "limit max_lines num_lines"],
  ["perFile", "-m max_count max_matches_per_file"],
  ["glob", "-g include include_pattern file_pattern pattern name"],
  ["type", "-t file_type"],
  ["exclude", "exclude_dir exclude_patterns ignore"],
  // In Gemini this is an expression for lines. Elsewhere it is a glob.
  ["unless", "exclude_pattern", (value) => ({ [/^\*|\*\*|\/\*/.test(String(value)) ? "exclude" : "unless"]: value })],
  ["exclude", "exclude_pattern"],
  ["includeIgnored", "no_ignore"],
  ["includeIgnored", "respect_git_ignore", opposite("includeIgnored")],
  ["includeIgnored", "hidden include_hidden", alwaysSo],
  ["depth", "max_depth"],
  ["maxDepth", "depth"],
  // Codex names the plain way of reading.
  ["byteOffset", "mode", (value) => (value === "slice" ? {} : undefined)],
];

const FIRST_LINE = "start_line line_start from_line first_line start_line_one_indexed start line";
const LAST_LINE = "end_line line_end to_line last_line end_line_one_indexed_inclusive end";
const BOTH_LINES = "view_range line_range range lines";

/** The case of a flag counts: `-c` is not `-C`. */
function fold(name: string): string {
  const bare = name.replace(/[-_]/g, "");
  return bare.length === 1 ? bare : bare.toLowerCase();
}

const isAmong = (key: string, list: string): boolean => list.split(" ").some((name) => fold(name) === fold(key));

/** Which of a tool's own `names` the key is, in another case or as a synonym. */
export function nameFor(key: string, names: string[], writes: boolean): string | undefined {
  const plain = (name: string): string => fold(name).toLowerCase();
  const groups = writes ? SYNONYMS : [...SYNONYMS, FOLDER_SYNONYMS];
  const synonyms = groups.filter((group) => group.includes(plain(key))).flat();
  return names.find((name) => plain(name) === plain(key)) ?? names.find((name) => synonyms.includes(plain(name)));
}

const rowsFor = (key: string, names: string[]): typeof BORROWED =>
  BORROWED.filter(([own, theirs]) => names.includes(own) && isAmong(key, theirs));

export const isBorrowed = (key: string, names: string[]): boolean => rowsFor(key, names).length > 0;

export const namesLines = (key: string): boolean => isAmong(key, `${FIRST_LINE} ${LAST_LINE} ${BOTH_LINES}`);

/** Another tool's argument, as those among `names` that it stands for. */
export function borrow(key: string, value: unknown, names: string[]): Fields | undefined {
  const isFlag = typeof value === "string" && /^(true|false)$/i.test(value);
  return rowsFor(key, names)
    .map(([own, , meaning]) => (meaning ? meaning(isFlag ? value.toLowerCase() === "true" : value) : { [own]: value }))
    .find(Boolean);
}

/** What an argument says of a range of lines: `start_line: 5`, `view_range: [5, -1]`, `lines: "L5-L9"`, `"5-"`. */
export function lineSpanOf(key: string, value: unknown): LineSpan | undefined {
  const [, from, to] = /^\[?\s*L?(-?\d+)(?:\s*(?:[-–:,]|\.\.)\s*L?(-?\d+|))?\s*\]?$/.exec(String(value)) ?? [];
  if (from === undefined) return undefined;
  const start = (line: number): LineSpan | undefined => (line >= 0 ? { first: Math.max(1, line) } : undefined);
  const end = (line: number): LineSpan => (line === -1 ? {} : { last: line });
  if (to !== undefined) {
    const first = isAmong(key, BOTH_LINES) ? start(Number(from)) : undefined;
    return first && { ...first, ...end(Number(to || -1)) };
  }
  if (isAmong(key, FIRST_LINE)) return start(Number(from));
  return isAmong(key, LAST_LINE) ? end(Number(from)) : undefined;
}
