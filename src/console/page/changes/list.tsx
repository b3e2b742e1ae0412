// The turns, and the changes that are part of none. The turn that is open shows its changes.
import type { JSX } from "preact";
import type { Change } from "../../../store/records/changes.js";
import type { ChangesPage } from "../../views.js";
import { type Filters, linkTo } from "../route.js";
import { Summary, TurnSummary } from "./summary.js";

export type Opened = Pick<Filters, "id" | "turn" | "file">;

export function openedBy(entry: ChangesPage["entries"][number]): Partial<Opened> {
  return "changes" in entry ? { turn: entry.id } : { id: entry.id };
}

interface Props {
  entries: ChangesPage["entries"];
  opened: Partial<Opened>;
  filters: Filters;
}

export function Entries({ entries, opened, filters: { agent, path } }: Props): JSX.Element {
  const row = (change: Change): JSX.Element => (
    <li key={change.id}>
      <a class="item" href={linkTo("changes", { agent, path, id: change.id })} aria-current={change.id === opened.id}>
        <Summary change={change} />
      </a>
    </li>
  );
  return (
    <ul class="change-list">
      {entries.map((entry) =>
        "changes" in entry ? (
          <li key={entry.id}>
            <a
              class="item"
              href={linkTo("changes", { agent, path, turn: entry.id })}
              aria-current={entry.id === opened.turn}
            >
              <TurnSummary turn={entry} />
            </a>
            {(entry.id === opened.turn || entry.changes.some(({ id }) => id === opened.id)) && (
              <ul class="change-list within">{entry.changes.map(row)}</ul>
            )}
          </li>
        ) : (
          row(entry)
        ),
      )}
    </ul>
  );
}
