// One prompt's work, as its net effect on the files.
import type { JSX } from "preact";
import { count } from "../../../text/quantities.js";
import type { TurnView } from "../../views.js";
import { Opener } from "../going-back/dialog.js";
import { UndoDialog } from "../going-back/undo.js";
import { useLoaded } from "../loading.js";
import { AgentName, Time } from "../names.js";
import { Caveats, Empty, Problem } from "../notices.js";
import type { Filters } from "../route.js";
import { get } from "../server.js";
import { FileActions } from "./file-actions.js";
import { Counts, Files, totalOf } from "./files.js";
import { promptOf } from "./summary.js";

interface Props {
  id: string;
  /** The id of the newest change in the live list. With each new one, the turn is loaded again. */
  newest: string | undefined;
  filters: Filters;
  readOnly: boolean;
}

export function TurnDetail({ id, newest, filters: { agent, path }, readOnly }: Props): JSX.Element {
  const { value, error } = useLoaded([newest, agent, path], (signal) =>
    get<TurnView>("turn", { turn: id, agent, path }, signal),
  );
  if (!value) return error ? <Problem error={error} /> : <p class="waiting">Loading the turn…</p>;
  const { turn, effect } = value;
  const standing = readOnly ? [] : turn.changes.filter((change) => !change.undoneBy).map((change) => change.id);
  // The oldest was undone last, so it is brought back first.
  const undos = readOnly ? [] : turn.changes.flatMap((change) => change.undoneBy ?? []).reverse();
  const paths =
    path === undefined ? undefined : effect.files.flatMap((file) => (file.from ? [file.path, file.from] : file.path));
  return (
    <>
      <header>
        <div>
          <h2>
            {promptOf(turn)} {turn.isUndone && <span class="badge">Undone</span>}
          </h2>
          <p class="facts">
            <AgentName name={turn.agent} />
            <Time time={turn.time} />
            <span>{count(turn.changes.length, "change")}</span>
            <span>{count(effect.files.length + effect.more, "file")}</span>
            <Counts {...totalOf(effect)} />
          </p>
        </div>
        <Opener label="Bring back…" isOffered={undos.length > 0}>
          {(close) => (
            <UndoDialog title="Bring this turn back, by undoing its undos" request={{ ids: undos }} onClose={close} />
          )}
        </Opener>
        <Opener label={paths ? "Undo these files…" : "Undo turn…"} look="primary" isOffered={standing.length > 0}>
          {(close) => (
            <UndoDialog title="Undo this turn" request={{ ids: standing, ...(paths && { paths }) }} onClose={close} />
          )}
        </Opener>
      </header>
      <Caveats warnings={effect.notes} />
      {effect.files.length === 0 && (
        <Empty icon="changes" title="No file differs">
          Its changes cancel out, or concern only folders.
        </Empty>
      )}
      <Files effect={effect} actions={(file) => <FileActions file={file} ids={standing} />} />
    </>
  );
}
