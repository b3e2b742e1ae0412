import * as z from "zod";
import type { Change } from "../../store/records/changes.js";
import { locate } from "../../workspace/access/locate.js";
import type { Call } from "../../workspace/call.js";
import { requireChange, visibleChanges } from "../../workspace/history/changes.js";
import { diffOf } from "../../workspace/history/diff/steps.js";
import { Page } from "../page.js";
import { offset, READS, tool } from "../tool.js";

type Summary = Omit<Change, "conversation" | "op" | "prompt" | "label" | "unkept">;

/** A model is shown this many at a time. */
const RECENT = 50;

export const history = tool({
  name: "History",
  description: "Lists recent changes, newest first, with id, agent and time. With changeId, shows that change's diff.",
  input: z.object({ filePath: z.string().optional(), changeId: z.string().optional(), offset }),
  op: "list",
  annotations: READS,
  paths: "absolute",

  async run({ filePath, changeId, offset = 0 }, call): Promise<Summary[] | string> {
    if (changeId) return showChange(call, changeId, offset);
    const path = filePath && (await locate(call, filePath, "read")).path;
    const page = new Page<Summary>(call, { offset, noun: "change" });
    let listed = 0;
    // A prompt, a command line and what was not recorded may name things that are denied to this agent.
    for await (const { conversation, op, prompt, label, unkept, ...summary } of visibleChanges(call.caller, { path })) {
      call.signal.throwIfAborted();
      if (++listed > offset + RECENT && Number.isFinite(call.replyChars)) page.skip(1);
      else page.add(summary);
    }
    return page.finish();
  },
});

async function showChange(call: Call, id: string, offset: number): Promise<string> {
  const change = await requireChange(call.caller, id);
  call.record.path = change.path;
  call.caller.policy.check(change.to ?? change.path, "read", true);
  const heading = `Change ${id}: ${change.tool} by ${change.agent} at ${change.time}\n`;
  const hunks: { path: string; start: number; end: number }[] = [];
  const diff = await diffOf(call.caller, change, {
    signal: call.signal,
    onStep(path, text, start) {
      const first = /^@@ .*\n/m.exec(text);
      if (first) hunks.push({ path, start: start + first.index + first[0].length, end: start + text.length });
    },
  });
  const lines = (heading + diff).replace(/\n$/, "").split("\n");
  const page = Page.of(call, lines, { offset, noun: "line", asLines: true }).join("\n");
  // Where the page starts in the diff.
  const from = lines.slice(0, offset).reduce((chars, line) => chars + line.length + 1, -heading.length);
  for (const { path, start, end } of hunks) if (start < from + page.length && end > from) call.shown.add(path);
  return page;
}
