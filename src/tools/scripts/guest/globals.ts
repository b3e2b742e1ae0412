import type { DateMethod, Guest, Locales, Method, Options, PartName } from "./bridge.js";

export function addGlobals({ ask, part }: Guest): void {
  const methods = (names: string, make: (name: string) => Method): Record<string, Method> =>
    Object.fromEntries(names.split(" ").map((name) => [name, make(name)]));

  const console = methods("log info warn error debug", () => (...values) => {
    ask("log", part("log").format(values));
  });
  const fs = methods(
    "readText list stat exists lineCount slice sort grep find cut writeText workspace readRoots",
    (name) =>
      (...args) => {
        const [pattern, path, options] = args;
        if (name !== "grep" || !(pattern instanceof RegExp)) return ask("useFile", name, ...args);
        return ask("useFile", name, pattern.source, path, { caseInsensitive: pattern.ignoreCase, ...Object(options) });
      },
  );
  const parser = {
    ...methods("csv yaml xml", (name) => (text, options) => ask(name as "csv", String(text), Object(options))),
    html: (text: unknown, baseUrl: unknown) => part("html").parse(text, baseUrl),
  };
  Object.assign(globalThis, { console, safety: { fs, parser } });

  const onFirstUse = (from: PartName, ...names: string[]): void => {
    for (const name of names) {
      const set = (value: unknown): unknown => Object.defineProperty(globalThis, name, { value, writable: true });
      Object.defineProperty(globalThis, name, { configurable: true, get: () => Reflect.get(part(from), name), set });
    }
  };
  onFirstUse("fetch", "fetch");
  onFirstUse("url", "URL", "URLSearchParams");
  onFirstUse("text", "TextEncoder", "TextDecoder", "atob", "btoa");
  onFirstUse("intl", "Intl");
  onFirstUse("crypto", "crypto");

  for (const method of ["toLocaleString", "toLocaleDateString", "toLocaleTimeString"] satisfies DateMethod[]) {
    Date.prototype[method] = function (this: Date, locales?: unknown, options?: Options) {
      return ask("localeDate", method, this.getTime(), locales as Locales, options);
    };
  }
  Number.prototype.toLocaleString = function (this: number, locales?: unknown, options?: Options) {
    return ask("intl", "NumberFormat", locales as Locales, options, "format", [[String(this)]]) as string;
  };
}
