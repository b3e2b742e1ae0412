// The preview of an undo, and then its outcome.
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Change } from "../../../store/records/changes.js";
import { count } from "../../../text/quantities.js";
import type { UndoReport } from "../../../workspace/history/undo/index.js";
import type { Preview } from "../../views.js";
import { Files } from "../changes/files.js";
import { Summary } from "../changes/summary.js";
import { useAction, useLoaded } from "../loading.js";
import { Caveats, Empty, Notice } from "../notices.js";
import { post } from "../server.js";
import { showNumber } from "../words.js";
import { Conflict } from "./conflict.js";
import { Dialog } from "./dialog.js";

const MOST_LISTED = 200;

interface Props {
  title: string;
  /** What to preview: ids and perhaps paths, or an agent and a time. Nothing while the choice is not complete. */
  request: { ids: string[]; paths?: string[] } | { agent: string; since: number } | undefined;
  /** The controls that make the request. */
  children?: ComponentChildren;
  onClose(): void;
}

export function UndoDialog({ title, request: latest, children, onClose }: Props): JSX.Element {
  // A live turn grows, and the list behind this dialog with it. What is undone is what was there when it opened.
  const [first] = useState(latest);
  const request = children ? latest : first;
  const [force, setForce] = useState(false);
  const preview = useLoaded(
    [request, force],
    async (signal) => request && post<Preview<UndoReport>>("preview", { ...request, force }, signal),
  );
  const undoing = useAction<UndoReport>();
  const ids = [...new Set((!preview.isStale && preview.value?.undone.map(({ id }) => id)) || [])];
  const paths = request && "paths" in request ? request.paths : undefined;
  const leftAlone = preview.value?.conflicts ?? [];
  const outcome = undoing.result && { ...undoing.result, conflicts: [...undoing.result.conflicts, ...leftAlone] };
  const report = outcome ?? preview.value;
  const error = undoing.error ?? preview.error;
  const confirm = (
    <button
      type="button"
      class="primary"
      disabled={ids.length === 0 || undoing.isBusy}
      onClick={() => undoing.start(() => post("undo", { ids, paths, force }))}
    >
      {undoing.isBusy ? "Undoing…" : ids.length > 0 ? `Undo ${count(ids.length, "change")}` : "Undo"}
    </button>
  );
  return (
    <Dialog title={title} isDone={outcome !== undefined} actions={confirm} onClose={onClose}>
      {children && (
        <fieldset class="sentence" disabled={undoing.isBusy || outcome !== undefined}>
          {children}
        </fieldset>
      )}
      <div class="report" aria-busy={preview.isStale}>
        {error && <Notice tone="bad">{error.message}</Notice>}
        {outcome && outcome.undone.length > 0 && (
          <Notice tone="good">
            Undid {count(distinct(outcome.undone).length, "change")}. Each can be brought back.
          </Notice>
        )}
        {force && !outcome && (
          <Notice tone="warning">
            Where a file conflicts, its old content wins. What that replaces is kept in history.
          </Notice>
        )}
        {report && <Caveats warnings={report.warnings} gap={preview.value?.gap} />}
        {report && report.undone.length + report.conflicts.length === 0 && (
          <Empty icon="undo" title="Nothing to undo">
            None of those changes still stands.
          </Empty>
        )}
        <Group title={outcome ? "Left alone" : "Would be left alone"} items={report?.conflicts ?? []}>
          {(conflict) => (
            <>
              <Summary change={conflict.change} />
              <Conflict conflict={conflict} onForce={outcome ? undefined : () => setForce(true)} />
            </>
          )}
        </Group>
        {!outcome && preview.value && preview.value.effect.files.length > 0 && (
          <section aria-label="What would change">
            <h3>What would change</h3>
            <Files effect={preview.value.effect} merged={preview.value.merged} />
          </section>
        )}
        <Group title={outcome ? "Undone" : "Would be undone, newest first"} items={distinct(report?.undone ?? [])}>
          {(change) => <Summary change={change} />}
        </Group>
      </div>
    </Dialog>
  );
}

/** A change is undone once for each of the paths. */
function distinct(changes: Change[]): Change[] {
  return [...new Map(changes.map((change) => [change.id, change])).values()];
}

function Group<Item>({
  title,
  items,
  children,
}: {
  title: string;
  items: Item[];
  children(item: Item): JSX.Element;
}): JSX.Element | null {
  if (items.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} <span class="badge">{showNumber(items.length)}</span>
      </h3>
      <ul class="change-list">
        {items.slice(0, MOST_LISTED).map((item, index) => (
          <li key={index} class="item">
            {children(item)}
          </li>
        ))}
        {items.length > MOST_LISTED && <li class="item faint">…and {showNumber(items.length - MOST_LISTED)} more</li>}
      </ul>
    </section>
  );
}
