import type { Guest, IntlKind, Locales, Options, Parts } from "./bridge.js";

export function intlPart({ ask }: Guest): Parts["intl"] {
  const METHODS = ask("intlMethods");

  function toSend(kind: IntlKind, args: unknown[]): unknown[] {
    if (kind === "Collator") return args.map(String);
    const given = args.slice(0, 2).filter((arg) => arg !== undefined);
    return given.map((arg) => (typeof arg === "number" || arg instanceof Date ? [String(Number(arg))] : arg));
  }

  function constructorOf(kind: IntlKind): unknown {
    // biome-ignore lint/complexity/useArrowFunction: it is called both with `new` and without.
    return function (locales: Locales, options: Options) {
      // Asked at once, so that an unknown time zone throws here.
      const resolved = ask("intl", kind, locales, options, "resolvedOptions", []);
      const methods = METHODS[kind].map((method) => [
        method,
        (...args: unknown[]) => ask("intl", kind, locales, options, method, toSend(kind, args)),
      ]);
      return { ...Object.fromEntries(methods), resolvedOptions: () => ({ ...Object(resolved) }) };
    };
  }

  return { Intl: Object.fromEntries(Object.keys(METHODS).map((kind) => [kind, constructorOf(kind as IntlKind)])) };
}
