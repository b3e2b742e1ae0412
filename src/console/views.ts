// What the server sends and the page shows.
import type { AuditEntry } from "../store/records/audit.js";
import type { Change } from "../store/records/changes.js";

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
  more: boolean;
}

export interface ChangeView {
  change: Change;
  diff: string;
}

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
