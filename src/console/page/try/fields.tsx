// A form from a tool's JSON Schema. Values go as typed, since tools take numbers and lists inside strings.
import type { JSX } from "preact";
import type { ToolView } from "../../views.js";

export type Values = Record<string, string>;

interface Property {
  type?: string;
  description?: string;
  enum?: unknown[];
}

export interface Field extends Property {
  name: string;
  isRequired: boolean;
}

const PATH = /^(filePath|path|from|to|source|destination)$/;
const LONG_TEXT = /content|string|text|prompt/i;

export function fieldsOf({ inputSchema }: ToolView): Field[] {
  const { properties = {}, required = [] } = inputSchema as {
    properties?: Record<string, Property>;
    required?: string[];
  };
  return Object.entries(properties).map(([name, property]) => ({
    ...property,
    name,
    isRequired: required.includes(name),
  }));
}

/** What a person most often fills in. The rest is folded away. */
export function isMain({ name, isRequired }: Field): boolean {
  return isRequired || PATH.test(name) || LONG_TEXT.test(name);
}

/** An optional field that was left empty is not sent. */
export function argumentsOf(fields: Field[], values: Values): Values {
  const sent = fields.filter(({ name, isRequired }) => isRequired || values[name]);
  return Object.fromEntries(sent.map(({ name }) => [name, values[name] ?? ""]));
}

interface Props {
  field: Field;
  value: string | undefined;
  onChange(value: string): void;
}

export function FieldInput({ field, value = "", onChange }: Props): JSX.Element {
  const { name, type = "any", description, isRequired } = field;
  const id = `field-${name}`;
  const choices = field.enum?.map(String) ?? (type === "boolean" ? ["true", "false"] : undefined);
  const isJson = type === "array" || type === "object";
  const shared = {
    ...{ id, value, spellcheck: false, "aria-describedby": `${id}-hint`, "aria-required": isRequired },
    onInput: (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value),
  };
  return (
    <div class="field">
      <div>
        <label for={id}>{name}</label>
        <span class="faint">{`${isJson ? `JSON ${type}` : type}${isRequired ? "" : ", optional"}`}</span>
      </div>
      {choices ? (
        <select {...shared}>
          {["", ...choices].map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : isJson || (type === "string" && LONG_TEXT.test(name)) ? (
        <textarea rows={3} {...shared} />
      ) : (
        <input autocomplete="off" list={PATH.test(name) ? "files" : undefined} {...shared} />
      )}
      <small id={`${id}-hint`}>{description}</small>
    </div>
  );
}
