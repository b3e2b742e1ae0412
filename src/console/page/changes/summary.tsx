import type { JSX } from "preact";
import type { Change } from "../../../store/records/changes.js";
import { AgentName, PathName, Time } from "../names.js";
import { ACTION_NAMES } from "../words.js";

/** A change in a list. */
export function Summary({ change }: { change: Change }): JSX.Element {
  return (
    <>
      <span class={change.undoneBy ? "what undone" : "what"}>
        <PathName path={change.path} to={change.to} />
        <ActionBadge change={change} />
      </span>
      <span class="who">
        <AgentName name={change.agent} />
        <Time time={change.time} />
      </span>
    </>
  );
}

export function ActionBadge({ change: { action, undoneBy } }: { change: Change }): JSX.Element {
  return <span class={undoneBy ? "badge" : `badge ${action}`}>{undoneBy ? "Undone" : ACTION_NAMES[action]}</span>;
}
