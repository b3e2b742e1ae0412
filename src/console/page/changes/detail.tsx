import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Change } from "../../../store/records/changes.js";
import type { UndoReport } from "../../../workspace/history/undo/index.js";
import type { ChangeView } from "../../views.js";
import { Conflict } from "../going-back/conflict.js";
import { Icon } from "../icons.js";
import { useAction, useLoaded } from "../loading.js";
import { AgentName, Time } from "../names.js";
import { Caveats, Notice, Problem } from "../notices.js";
import { type Filters, linkTo } from "../route.js";
import { get, post } from "../server.js";
import { visible } from "../words.js";
import { Diff } from "./diff.js";
import { FileActions, VersionsLink } from "./file-actions.js";
import { Counts, Files, totalOf } from "./files.js";
import { parseDiff, type Row } from "./parse.js";
import { ActionBadge, Subject } from "./summary.js";

interface Props {
  id: string;
  /** The id of the newest change in the live list. With each new one, this may have been undone or brought back. */
  newest: string | undefined;
  filters: Filters;
  readOnly: boolean;
}

export function Detail({ id, newest, filters, readOnly }: Props): JSX.Element {
  const undoing = useAction<UndoReport>();
  const { value, error } = useLoaded([id, newest, undoing.isBusy], (signal) =>
    get<ChangeView>(`changes/${encodeURIComponent(id)}`, {}, signal),
  );
  const rows = useMemo(() => withoutOnlyName(parseDiff(value?.diff ?? ""), value?.change), [value?.diff]);
  const diff = useMemo(() => <Diff rows={rows} />, [rows]);
  if (!value) return error ? <Problem error={error} /> : <p class="waiting">Loading the change…</p>;

  const { change, effect } = value;
  const { undoneBy, undoes } = change;
  const linkToChange = (other: string): JSX.Element => (
    <a href={linkTo("changes", { ...filters, id: other })}>{other}</a>
  );
  const start = (force: boolean): void => void undoing.start(() => post("undo", { ids: [undoneBy ?? id], force }));
  function undo({ detail: clicks }: MouseEvent): void {
    // The second half of a double click would bring back what the first undid.
    if (clicks < 2) start(false);
  }
  const total = (kind: Row["kind"]): number => rows.filter((row) => row.kind === kind).length;
  const counts = effect ? totalOf(effect) : { added: total("added"), removed: total("removed") };
  const [conflict] = undoing.result?.conflicts ?? [];
  return (
    <>
      <header>
        <div>
          <h2>
            <Subject change={change} /> <ActionBadge change={change} />
          </h2>
          <p class="facts">
            <AgentName name={change.agent} />
            <span>{visible(change.tool)}</span>
            <Time time={change.time} />
            <span>{undoes ? <>undoes {linkToChange(undoes)}</> : id}</span>
            <Counts {...counts} />
            {!effect && <VersionsLink path={change.to ?? change.path} />}
          </p>
        </div>
        {!readOnly && (
          <button type="button" class={undoneBy ? "" : "primary"} aria-disabled={undoing.isBusy} onClick={undo}>
            <Icon name="undo" />
            {undoneBy ? "Bring back" : "Undo"}
          </button>
        )}
      </header>
      {undoneBy && (
        <Notice tone="good">
          This change was undone, by change {linkToChange(undoneBy)}.
          {undoing.result?.merged.length ? " What was changed since has stayed." : ""}
        </Notice>
      )}
      {conflict && (
        <Notice tone="bad">
          <strong>Conflict.</strong> <Conflict conflict={conflict} onForce={() => start(true)} />
        </Notice>
      )}
      {undoing.error && <Notice tone="bad">{undoing.error.message}</Notice>}
      <Caveats warnings={[...new Set([...(effect?.notes ?? []), ...(undoing.result?.warnings ?? [])])]} />
      {effect ? (
        <Files effect={effect} actions={(file) => <FileActions file={file} ids={readOnly ? [] : [id]} />} />
      ) : (
        diff
      )}
    </>
  );
}

/** The heading already names the file, if there is only that one. */
function withoutOnlyName(rows: Row[], change: Change | undefined): Row[] {
  const [only, another] = rows.filter((row) => row.kind === "file");
  if (!only || another || only.text !== change?.path || change.label) return rows;
  return rows.length > 1 ? rows.filter((row) => row !== only) : [{ kind: "note", text: "No line differs." }];
}
