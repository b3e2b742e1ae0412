import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { AgentsView, AgentView } from "../views.js";
import { useLoaded } from "./loading.js";
import { get } from "./server.js";
import { visible } from "./words.js";

interface ControlProps {
  label: string;
  value: string | undefined;
  onChange(value: string): void;
}

interface SelectProps extends ControlProps {
  choices: readonly (readonly [value: string, name: string])[];
  /** The name of the choice that filters nothing, if there is one. */
  any?: string;
}

export function Select({ label, value = "", choices, any, onChange }: SelectProps): JSX.Element {
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {any && <option value="">{any}</option>}
      {choices.map(([choice, name]) => (
        <option key={choice} value={choice}>
          {visible(name)}
        </option>
      ))}
    </select>
  );
}

export function choicesOf(names: readonly (string | undefined)[]): [string, string][] {
  return [...new Set(names)].flatMap((name): [string, string][] => (name ? [[name, name]] : []));
}

export function useAgents(): AgentView[] {
  return useLoaded([], (signal) => get<AgentsView>("agents", {}, signal)).value?.agents ?? [];
}

/** `seen` are the names in the view, which may be newer than the list of agents. */
export function AgentFilter({ seen, ...control }: Omit<ControlProps, "label"> & { seen: string[] }): JSX.Element {
  const names = [...useAgents().map(({ name }) => name), ...seen, control.value];
  return <Select label="Agent" any="All agents" choices={choicesOf(names.sort())} {...control} />;
}

const TYPING_MS = 300;

/** It takes effect when the typing pauses. */
export function PathFilter({ value = "", onChange }: Omit<ControlProps, "label">): JSX.Element {
  const [typed, setTyped] = useState(value);
  useEffect(() => setTyped(value), [value]);
  // The other filters may change during the pause, and only the newest callback knows of that.
  const report = useRef(onChange);
  report.current = onChange;
  useEffect(() => {
    const timer = setTimeout(() => typed !== value && report.current(typed), TYPING_MS);
    return () => clearTimeout(timer);
  }, [typed, value]);
  return (
    <input
      type="search"
      aria-label="Path"
      placeholder="A file or folder"
      spellcheck={false}
      value={typed}
      onInput={(event) => setTyped(event.currentTarget.value)}
    />
  );
}
