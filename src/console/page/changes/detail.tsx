import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Change } from "../../../store/records/changes.js";
import type { UndoReport } from "../../../workspace/history/undo/index.js";
import type { ChangeView } from "../../views.js";
import { Icon } from "../icons.js";
import { useAction, useLoaded } from "../loading.js";
import { AgentName, Message, PathName, Time } from "../names.js";
import { Notice, Problem } from "../notices.js";
import { type Filters, linkTo } from "../route.js";
import { get, post } from "../server.js";
import { showNumber, visible } from "../words.js";
import { Diff } from "./diff.js";
import { parseDiff, type Row } from "./parse.js";
import { ActionBadge } from "./summary.js";

interface Props {
  id: string;
  /** The change as the live list has it. When that shows it undone or brought back, it is loaded again. */
  listed: Change | undefined;
  filters: Filters;
  readOnly: boolean;
}

export function Detail({ id, listed, filters, readOnly }: Props): JSX.Element {
  const undoing = useAction<UndoReport>();
  const { value, error } = useLoaded([id, listed?.undoneBy, undoing.isBusy], (signal) =>
    get<ChangeView>(`changes/${encodeURIComponent(id)}`, {}, signal),
  );
  const rows = useMemo(() => withoutOnlyName(parseDiff(value?.diff ?? ""), value?.change), [value?.diff]);
  const diff = useMemo(() => <Diff rows={rows} />, [rows]);
  if (!value) return error ? <Problem error={error} /> : <p class="waiting">Loading the change…</p>;

  const { change } = value;
  const { undoneBy, undoes } = change;
  const linkToChange = (other: string): JSX.Element => (
    <a href={linkTo("changes", { ...filters, id: other })}>{other}</a>
  );
  function undo({ detail: clicks }: MouseEvent): void {
    // The second half of a double click would bring back what the first undid.
    if (clicks < 2) void undoing.start(() => post("undo", { ids: [undoneBy ?? id] }));
  }
  const total = (kind: Row["kind"]): string => showNumber(rows.filter((row) => row.kind === kind).length);
  const [conflict] = undoing.result?.conflicts ?? [];
  return (
    <>
      <header>
        <div>
          <h2>
            <PathName path={change.path} to={change.to} /> <ActionBadge change={change} />
          </h2>
          <p class="facts">
            <AgentName name={change.agent} />
            <span>{visible(change.tool)}</span>
            <Time time={change.time} />
            <span>{undoes ? <>undoes {linkToChange(undoes)}</> : id}</span>
            <span>
              <ins>+{total("added")}</ins> <del>−{total("removed")}</del>
            </span>
          </p>
        </div>
        {!readOnly && (
          <button type="button" class={undoneBy ? "" : "primary"} aria-disabled={undoing.isBusy} onClick={undo}>
            <Icon name="undo" />
            {undoneBy ? "Bring back" : "Undo"}
          </button>
        )}
      </header>
      {undoneBy && <Notice tone="good">This change was undone, by change {linkToChange(undoneBy)}.</Notice>}
      {conflict && (
        <Notice tone="bad">
          <strong>Conflict.</strong> <Message text={conflict.message} />
        </Notice>
      )}
      {undoing.error && <Notice tone="bad">{undoing.error.message}</Notice>}
      {diff}
    </>
  );
}

/** The heading already names the file, if there is only that one. */
function withoutOnlyName(rows: Row[], change: Change | undefined): Row[] {
  const [only, another] = rows.filter((row) => row.kind === "file");
  if (!only || another || only.text !== change?.path) return rows;
  return rows.length > 1 ? rows.filter((row) => row !== only) : [{ kind: "note", text: "No line differs." }];
}
