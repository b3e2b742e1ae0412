// Following a client through its turns and calls.
import { basename, dirname, join, resolve } from "node:path";
import type { Moment, ToolUse } from "../../clients/client.js";
import { expandHome } from "../../config/folders.js";
import { isWithin } from "../../store/paths.js";
import { rootsAround } from "../../store/records/recording/baseline.js";
import { type Chat, type ChatState, dropCallsOf, loadChat, saveChat } from "../../store/records/recording/calls.js";
import type { Store } from "../../store/store.js";
import { newTurnId } from "../change/id.js";
import { begin, catchUp, catchUpUnfinished, end } from "./calls.js";
import { toLabel } from "./labels.js";
import type { Recorder } from "./recorder.js";

/** An id as the records can hold and print it. */
const plain = (id: string): string => id.replace(/\p{Cc}/gu, "").slice(0, 200);

function chatOf({ agent, conversation }: Moment): Chat {
  return { agent, conversation: plain(conversation ?? "") || agent };
}

/** For a hook that was given no root. A client's folder follows `cd`, but its root must not. */
export async function rootFor({ sql, files }: Store, moment: Moment): Promise<string> {
  const cwd = await files.realPath(resolve(moment.cwd ?? "."));
  const setUp = (await rootsAround(sql, cwd)).findLast(({ root, set_up }) => set_up && isWithin(cwd, root));
  const known = setUp ?? (await loadChat(sql, chatOf(moment)));
  return known && isWithin(cwd, known.root) ? known.root : cwd;
}

export async function follow(workspace: Recorder, moment: Moment): Promise<void> {
  const { phase, use } = moment;
  const chat = chatOf(moment);
  const { turn, prompt } = await turnOf(workspace, chat, moment);
  if (!use) {
    // A call that was refused or cancelled never reports back.
    return (await dropCallsOf(workspace.store.sql, chat)) > 0 ? catchUpUnfinished(workspace) : catchUp(workspace);
  }
  const tool = plain(use.tool);
  const call = {
    ...chat,
    id: plain(use.id ?? tool),
    files: await filesOf(workspace, moment, use),
    lasting: use.lasting,
  };
  if (phase === "before") return begin(workspace, call);
  await end(workspace, call, { ...chat, tool, turn, prompt, label: toLabel(workspace, use.command) });
}

/** Only a turn's first event has the prompt, and some clients give their turns no ids. */
async function turnOf(workspace: Recorder, chat: Chat, moment: Moment): Promise<ChatState> {
  const { sql } = workspace.store;
  const [root = ""] = workspace.roots;
  const given = moment.turn && plain(moment.turn);
  const next = (last: ChatState | undefined): ChatState => {
    if (moment.phase === "stop" && !given) return { root };
    if (moment.phase !== "prompt" && last?.turn && (!given || given === last.turn)) return last;
    return {
      root,
      turn: given || newTurnId(),
      prompt: toLabel(workspace, moment.prompt?.trimStart().split("\n", 1)[0]),
    };
  };
  return sql.transaction(async (sql) => {
    const last = await loadChat(sql, chat);
    const state = next(last);
    // A call that reports back late does not bring its turn back.
    if (state !== last && (moment.phase !== "after" || !last?.turn)) await saveChat(sql, chat, state);
    return state;
  });
}

/** A tool may write through a link or replace it, so both ends are looked at. */
async function filesOf({ store, roots }: Recorder, { cwd }: Moment, use: ToolUse): Promise<string[] | undefined> {
  if (!use.files) return undefined;
  const paths = new Set<string>();
  for (const name of use.files.filter((name) => !name.includes("\0"))) {
    const path = resolve(cwd ?? roots[0] ?? "", expandHome(name));
    paths.add(await store.files.realPath(path)).add(join(await store.files.realPath(dirname(path)), basename(path)));
  }
  return [...paths];
}
