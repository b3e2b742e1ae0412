// What the server sends and the page shows.
import type { AuditEntry } from "../store/records/audit.js";
import type { Change } from "../store/records/changes.js";
import type { FileDiff } from "../workspace/history/diff/patch.js";
import type { Turn } from "../workspace/history/turns.js";

export interface Overview {
  version: string;
  roots: readonly string[];
  readOnly: boolean;
  /** This server also has `/mcp`. */
  servesMcp: boolean;
  /** The agent that the form starts with. */
  firstAgent: string;
  /** Whether any call under these roots is on record. */
  hasActivity: boolean;
}

export interface NumberedEntry extends AuditEntry {
  seq: number;
}

export interface ActivityPage {
  /** Newest first. */
  entries: NumberedEntry[];
  /** There are older entries that were asked for and did not fit. */
  more: boolean;
  /** Given as `after`, it gets the entries that come later. */
  upTo: number;
}

export interface ChangesPage {
  /** Newest first. */
  changes: Change[];
  /** The same, with those of a turn gathered in it. */
  entries: (Turn | Change)[];
  more: boolean;
}

export interface FileView extends Pick<FileDiff, "path" | "from" | "action" | "added" | "removed" | "remarks"> {
  /** Absent past the limit of one answer. */
  hunks?: string;
  isUndone?: boolean;
}

export interface FilesView {
  files: FileView[];
  /** How many more there are. */
  more: number;
  notes: string[];
}

export interface ChangeView {
  change: Change;
  diff: string;
  /** In place of the diff, for a change whose files can be undone one by one. */
  effect?: FilesView;
}

export interface TurnView {
  turn: Turn;
  effect: FilesView;
}

/** A dry run's report, and what it would do to the files as they are now. */
export type Preview<Report> = Report & { effect: FilesView };

export interface AgentView {
  name: string;
  /** False for a name that is only in the records, and that the configuration would now refuse. */
  mayConnect: boolean;
  /** Absent, no agents are listed, and it may do everything. */
  permissions?: { read: string[]; write: string[]; execute: boolean } | undefined;
  tools: string[];
  /** The bytes of the files that it changed last. */
  bytes: number;
  quota?: number | undefined;
  /** ISO 8601. */
  lastSeen?: string | undefined;
}

export interface AgentsView {
  agents: AgentView[];
  /** `limits.quota`, if there is one. */
  shared?: { bytes: number; quota: number } | undefined;
}

export interface ToolView {
  name: string;
  description: string;
  inputSchema: object;
  annotations: { readOnlyHint: boolean };
}

export interface ToolsView {
  tools: ToolView[];
  /** A few files that the agent may read, to offer in the form. */
  files: string[];
}
