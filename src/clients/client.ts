// What Pinfold knows of a program in which people run agents.

/** The name of Pinfold's entry among a client's MCP servers. */
export const SERVER = "pinfold";

export interface Client {
  /** What `setup` and `hook` call it, and its name as an agent. */
  name: string;
  title: string;
  /** Commands on the path, and folders, any of which shows that it is installed. */
  signs: string[];
  /** Where `setup` writes. */
  settings: SettingsFile[];
  /** More files, from a project's folder or the home folder, from which it takes commands to run. */
  otherSettings?: string[];
  /** It does not tell a server its folders, but starts it in the one that it works in. */
  namesNoRoots?: boolean;
  /** What the person must do before it follows new settings. */
  nextStep: string;
  /** Absent, it has no hooks, and only gets the tools. */
  hooks?: Hooks;
  /** Absent, no limit is known. */
  replies?: Replies;
}

/** What it passes on whole to its model, with some room to spare. */
export interface ReplyLimit {
  chars?: number;
  /** In UTF-8. */
  bytes?: number;
  lines?: number;
  /** All the pictures of a reply, in base64. */
  pictureChars?: number;
}

export interface Replies extends ReplyLimit {
  /** What it calls itself in MCP's `clientInfo`. */
  from: RegExp;
  /** It makes `structuredContent` of a text that is JSON, and then fails unless that is an object. */
  needsObject?: boolean;
}

/** Each place lists the names that the client reads. The first is made if none is there. */
export interface SettingsFile {
  /** From the project's folder. Absent, the client has only the user's file. */
  project?: string[];
  /** Absolute, or from `~`. */
  user: string[];
  content(launch: Launch): Content;
}

/** Pinfold's part of a JSON or TOML file, or a whole file of its own. */
export type Content = Entry[] | string;

/**
 * `server` is an MCP entry, in which the person may have further keys. `hook` is one item of a list. `required` is a
 * value that the client wants in any such file.
 */
export interface Entry {
  kind: "server" | "hook" | "required";
  at: string[];
  value: unknown;
}

/** How a client starts Pinfold: each is a program with its arguments. */
export interface Launch {
  serve: string[];
  hook: string[];
}

export interface Hooks {
  /** Nothing for an event that does not concern files. */
  read(event: Fields): Moment | undefined;
  /** What the client needs on standard output to go on as if there were no hook. */
  answer?(moment: Moment | undefined): string;
}

export type Fields = Record<string, unknown>;

export const PHASES = ["prompt", "before", "after", "stop"] as const;

export type Phase = (typeof PHASES)[number];

/** A client's event, in Pinfold's words. */
export interface Moment {
  agent: string;
  phase: Phase;
  cwd: string | undefined;
  conversation: string | undefined;
  turn: string | undefined;
  prompt: string | undefined;
  /** For `before` and `after`. */
  use: ToolUse | undefined;
}

export interface ToolUse {
  id: string | undefined;
  tool: string;
  command?: string | undefined;
  /** The only files that it changes behind Pinfold's back, perhaps relative. Absent, it may change any. */
  files?: string[] | undefined;
  /** It is a subagent's, which may work on after the turn has ended. */
  lasting: boolean;
}
