import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { choicesOf, Select, useAgents } from "../controls.js";
import { Opener } from "./dialog.js";
import { UndoDialog } from "./undo.js";

const CHOSEN = "chosen";
const MINUTES_AGO = [
  ["5", "5 minutes ago"],
  ["15", "15 minutes ago"],
  ["60", "an hour ago"],
  ["1440", "24 hours ago"],
  ["10080", "7 days ago"],
  [CHOSEN, "a date and time…"],
] as const;

/** A button that opens "undo this agent's work since…". */
export function UndoSince({ agent, label }: { agent: string; label: string }): JSX.Element {
  return <Opener label={label}>{(close) => <Choice firstAgent={agent} onClose={close} />}</Opener>;
}

function Choice({ firstAgent, onClose }: { firstAgent: string; onClose(): void }): JSX.Element {
  const agents = choicesOf([...useAgents().map(({ name }) => name), firstAgent]);
  const [agent, setAgent] = useState(firstAgent);
  const [ago, setAgo] = useState("60");
  const [chosen, setChosen] = useState("");
  const since = useMemo(() => (ago === CHOSEN ? Date.parse(chosen) : Date.now() - Number(ago) * 60_000), [ago, chosen]);
  return (
    <UndoDialog
      title="Undo an agent's work"
      request={Number.isNaN(since) ? undefined : { agent, since }}
      onClose={onClose}
    >
      All that <Select label="Agent" value={agent} choices={agents} onChange={setAgent} /> changed since{" "}
      <Select label="Since" value={ago} choices={MINUTES_AGO} onChange={setAgo} />
      {ago === CHOSEN && (
        <input
          type="datetime-local"
          aria-label="Date and time"
          onInput={(event) => setChosen(event.currentTarget.value)}
        />
      )}
    </UndoDialog>
  );
}
