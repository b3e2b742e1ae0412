import type { JSX } from "preact";
import { useContext } from "preact/hooks";
import type { Change } from "../../../store/records/changes.js";
import { count } from "../../../text/quantities.js";
import type { Turn } from "../../../workspace/history/turns.js";
import { AgentName, PathName, Roots, Time } from "../names.js";
import { ACTION_NAMES, visible } from "../words.js";

/** A change in a list. */
export function Summary({ change }: { change: Change }): JSX.Element {
  return (
    <>
      <span class={change.undoneBy ? "what undone" : "what"}>
        <Subject change={change} />
        <ActionBadge change={change} />
      </span>
      <span class="who">
        <AgentName name={change.agent} />
        <Time time={change.time} />
      </span>
    </>
  );
}

/** A change that reaches across a root has no path to be known by. */
export function Subject({ change: { label, path, to } }: { change: Change }): JSX.Element {
  const roots = useContext(Roots);
  if (label) return <Command text={label} />;
  return roots.length === 1 && roots[0] === path ? <span>Several files</span> : <PathName path={path} to={to} />;
}

function Command({ text }: { text: string }): JSX.Element {
  return (
    <span class="path command" title={text}>
      <span class="faint">$ </span>
      {visible(text)}
    </span>
  );
}

export function TurnSummary({ turn }: { turn: Turn }): JSX.Element {
  return (
    <>
      <span class={turn.isUndone ? "what undone" : "what"}>
        <span class="prompt">{promptOf(turn)}</span>
        <span class="badge">{turn.isUndone ? "Undone" : count(turn.changes.length, "change")}</span>
      </span>
      <span class="who">
        <AgentName name={turn.agent} />
        <Time time={turn.time} />
      </span>
    </>
  );
}

export function promptOf({ prompt }: Turn): string {
  return visible(prompt ?? "A turn");
}

export function ActionBadge({ change: { action, tool, undoneBy } }: { change: Change }): JSX.Element {
  const name = action === "record" && tool !== action ? visible(tool) : ACTION_NAMES[action];
  return <span class={undoneBy ? "badge" : `badge ${action}`}>{undoneBy ? "Undone" : name}</span>;
}
