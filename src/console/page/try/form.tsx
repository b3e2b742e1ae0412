import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Reply } from "../../../tools/reply.js";
import type { ToolView } from "../../views.js";
import { Icon } from "../icons.js";
import type { Action } from "../loading.js";
import { post } from "../server.js";
import { argumentsOf, type Field, FieldInput, fieldsOf, isMain, type Values } from "./fields.js";
import type { Trial } from "./reply.js";

/** Until the page is loaded again, so that a Read here lets an Edit here follow. */
const CONVERSATION = `console-${Math.random().toString(36).slice(2, 10)}`;

interface Props {
  agent: string;
  tool: ToolView;
  values: Values;
  trial: Action<Trial>;
  onChange(name: string, value: string): void;
}

export function Form({ agent, tool, values, trial, onChange }: Props): JSX.Element {
  const fields = fieldsOf(tool);
  const others = fields.filter((field) => !isMain(field));
  const couldChange = !tool.annotations.readOnlyHint;
  const running = useRef<AbortController | undefined>(undefined);
  useEffect(() => () => running.current?.abort(), []);

  function submit(event: Event): void {
    event.preventDefault();
    void trial.start(async () => {
      running.current = new AbortController();
      const started = performance.now();
      const call = { agent, conversation: CONVERSATION, tool: tool.name, args: argumentsOf(fields, values) };
      const reply = await post<Reply>("call", call, running.current.signal);
      return { reply, ms: performance.now() - started, couldChange };
    });
  }

  const input = (field: Field): JSX.Element => (
    <FieldInput
      key={field.name}
      field={field}
      value={values[field.name]}
      onChange={(value) => onChange(field.name, value)}
    />
  );
  return (
    <form onSubmit={submit}>
      <p class="description">{tool.description}</p>
      {fields.filter(isMain).map(input)}
      {others.length > 0 && (
        <details open={others.some(({ name }) => values[name]) || undefined}>
          <summary>More arguments</summary>
          {others.map(input)}
        </details>
      )}
      <footer>
        <button type="submit" class="primary" aria-disabled={trial.isBusy}>
          <Icon name="try" />
          Run
        </button>
        {trial.isBusy && (
          <button type="button" onClick={() => running.current?.abort()}>
            Cancel
          </button>
        )}
        <small>{couldChange ? "This is a real call, made as that agent." : "This tool changes nothing."}</small>
      </footer>
    </form>
  );
}
