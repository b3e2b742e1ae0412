import { type Guest, type Method, type PartName, type Parts, type Reply, THROWN, type Thrown } from "./bridge.js";
import { addGlobals } from "./globals.js";

type Bridge = (question: string) => string;

function connect(bridge: Bridge): Guest {
  const { parse, stringify } = JSON;
  const compile = Function;
  const parts: Partial<Parts> = {};
  const guest: Guest = {
    ask: (...question) => guest.open(parse(bridge(stringify(question)))) as never,

    open(reply: Reply, stack) {
      if (!("error" in reply)) return reply.value;
      const { name, message, code } = reply.error;
      const Kind = [TypeError, RangeError, SyntaxError].find((kind) => kind.name === name) ?? Error;
      throw Object.assign(new Kind(message), code && { code }, stack && { stack });
    },

    part<Name extends PartName>(name: Name) {
      parts[name] ??= compile(`return ${guest.ask("source", name)}`)()(guest);
      return parts[name] as Parts[Name];
    },

    stringify: (value) =>
      stringify(value, (_, item) => {
        if (typeof item !== "object") return typeof item === "bigint" ? String(item) : item;
        if (item instanceof Set) return [...item];
        return item instanceof Map ? Object.fromEntries(item) : item;
      }),
  };
  return guest;
}

function start(guest: Guest, values: string, thrownName: string): object {
  // A parameter may be called `URL` or `JSON`. It then hides the global from the script, and not from this code.
  const shadows = new Map<string, unknown>();
  for (const { name, value } of JSON.parse(values)) {
    if (name in globalThis) shadows.set(name, value);
    else Reflect.set(globalThis, name, value);
  }

  let last: { line: number; value: unknown } | undefined;
  const noteThrow = (line: number, value: unknown): unknown => {
    last = { line, value };
    return value;
  };
  Object.defineProperty(globalThis, thrownName, { value: noteThrow });

  function describe(value: unknown): Thrown {
    const line = last && last.value === value ? last.line : undefined;
    if (!(value instanceof Error)) return { message: guest.part("log").format([value]), line };
    return { name: String(value.name), message: String(value.message), stack: String(value.stack), line };
  }

  return {
    shadows: [...shadows.keys()].join(),
    takeResponse: () => guest.part("fetch").takeResponse(),
    async run(makeScript: (...shadows: unknown[]) => Method) {
      try {
        const result = await makeScript(...shadows.values())();
        guest.ask("end", { json: guest.stringify(result) ?? "null" });
      } catch (error) {
        guest.ask("end", { thrown: describe(error) });
      }
    },
  };
}

/** The source of the function that sets up a new context. */
export const boot = `(bridge, values) => {
  const guest = (${connect})(bridge);
  (${addGlobals})(guest);
  return (${start})(guest, values, "${THROWN}");
}`;
