import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { count } from "../../../text/quantities.js";
import type { UndoReport } from "../../../workspace/history/undo/index.js";
import { choicesOf, Select, useAgents } from "../controls.js";
import { Icon } from "../icons.js";
import { useAction, useLoaded } from "../loading.js";
import { Message } from "../names.js";
import { Empty, Notice } from "../notices.js";
import { post } from "../server.js";
import { showNumber } from "../words.js";
import { Summary } from "./summary.js";

const CHOSEN = "chosen";
const MINUTES_AGO = [
  ["5", "5 minutes ago"],
  ["15", "15 minutes ago"],
  ["60", "an hour ago"],
  ["1440", "24 hours ago"],
  ["10080", "7 days ago"],
  [CHOSEN, "a date and time…"],
] as const;
const MOST_LISTED = 200;

/** A button that opens "undo this agent's work since…". */
export function UndoSince({ agent, label }: { agent: string; label: string }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        <Icon name="undo" />
        {label}
      </button>
      {isOpen && <Dialog firstAgent={agent} onClose={() => setOpen(false)} />}
    </>
  );
}

function Dialog({ firstAgent, onClose }: { firstAgent: string; onClose(): void }): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  const agents = choicesOf([...useAgents().map(({ name }) => name), firstAgent]);
  const [agent, setAgent] = useState(firstAgent);
  const [ago, setAgo] = useState("60");
  const [chosen, setChosen] = useState("");
  const preview = useLoaded([agent, ago, chosen], async (signal) => {
    const since = ago === CHOSEN ? Date.parse(chosen) : Date.now() - Number(ago) * 60_000;
    return Number.isNaN(since) ? undefined : post<UndoReport>("preview", { agent, since }, signal);
  });
  const undoing = useAction<UndoReport>();
  const ids = (!preview.isStale && preview.value?.undone.map(({ id }) => id)) || [];
  const leftAlone = preview.value?.conflicts ?? [];
  const outcome = undoing.result && { ...undoing.result, conflicts: [...undoing.result.conflicts, ...leftAlone] };
  const report = outcome ?? preview.value;
  const error = undoing.error ?? preview.error;
  return (
    <dialog ref={dialog} aria-label="Undo an agent's work" onClose={onClose}>
      <h2>Undo an agent's work</h2>
      <fieldset class="sentence" disabled={undoing.isBusy || outcome !== undefined}>
        All that <Select label="Agent" value={agent} choices={agents} onChange={setAgent} /> changed since{" "}
        <Select label="Since" value={ago} choices={MINUTES_AGO} onChange={setAgo} />
        {ago === CHOSEN && (
          <input
            type="datetime-local"
            aria-label="Date and time"
            onInput={(event) => setChosen(event.currentTarget.value)}
          />
        )}
      </fieldset>
      <div class="report" aria-busy={preview.isStale}>
        {error && <Notice tone="bad">{error.message}</Notice>}
        {outcome && outcome.undone.length > 0 && (
          <Notice tone="good">Undid {count(outcome.undone.length, "change")}. Each can be brought back.</Notice>
        )}
        {report && <Report report={report} isDone={outcome !== undefined} />}
      </div>
      <footer>
        <button type="button" onClick={() => dialog.current?.close()}>
          {outcome ? "Close" : "Cancel"}
        </button>
        {!outcome && (
          <button
            type="button"
            class="primary"
            disabled={ids.length === 0 || undoing.isBusy}
            onClick={() => undoing.start(() => post("undo", { ids }))}
          >
            {undoing.isBusy ? "Undoing…" : ids.length > 0 ? `Undo ${count(ids.length, "change")}` : "Undo"}
          </button>
        )}
      </footer>
    </dialog>
  );
}

function Report({ report: { undone, conflicts }, isDone }: { report: UndoReport; isDone: boolean }): JSX.Element {
  if (undone.length + conflicts.length === 0) {
    return (
      <Empty icon="undo" title="Nothing to undo">
        No change of this agent in that time still stands.
      </Empty>
    );
  }
  return (
    <>
      <Group title={isDone ? "Left alone" : "Would be left alone"} items={conflicts} />
      <Group
        title={isDone ? "Undone" : "Would be undone, newest first"}
        items={undone.map((change) => ({ change, message: "", files: [] }))}
      />
    </>
  );
}

function Group({ title, items }: { title: string; items: UndoReport["conflicts"] }): JSX.Element | null {
  if (items.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} <span class="badge">{showNumber(items.length)}</span>
      </h3>
      <ul class="change-list">
        {items.slice(0, MOST_LISTED).map(({ change, message }) => (
          <li key={change.id} class="item">
            <Summary change={change} />
            {message && <Message text={message} />}
          </li>
        ))}
        {items.length > MOST_LISTED && <li class="item faint">…and {showNumber(items.length - MOST_LISTED)} more</li>}
      </ul>
    </section>
  );
}
