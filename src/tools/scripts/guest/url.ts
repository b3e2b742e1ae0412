import type { Guest, Parts } from "./bridge.js";

type Pair = [name: string, value: string];

export function urlPart({ ask }: Guest): Parts["url"] {
  /** Search parameters that belong to a URL are kept in it. */
  const homes = new WeakMap<object, { search: string }>();

  class URLSearchParams {
    #own: Pair[];

    constructor(init: unknown = "") {
      if (typeof init !== "object" || init === null) this.#own = ask("parseQuery", String(init ?? ""));
      else {
        const pairs = Symbol.iterator in init ? [...(init as Iterable<unknown[]>)] : Object.entries(init);
        this.#own = pairs.map(([name, value]) => [String(name), String(value)]);
      }
    }

    get #pairs(): Pair[] {
      const home = homes.get(this);
      return home ? ask("parseQuery", home.search) : this.#own;
    }

    set #pairs(pairs: Pair[]) {
      const home = homes.get(this);
      if (home) home.search = ask("writeQuery", pairs);
      else this.#own = pairs;
    }

    get size(): number {
      return this.#pairs.length;
    }

    get(name: unknown): string | null {
      return this.getAll(name)[0] ?? null;
    }

    getAll(name: unknown): string[] {
      return this.#pairs.flatMap(([own, value]) => (own === String(name) ? [value] : []));
    }

    has(name: unknown, value?: unknown): boolean {
      return this.getAll(name).some((own) => value === undefined || own === String(value));
    }

    append(name: unknown, value: unknown): void {
      this.#pairs = [...this.#pairs, [String(name), String(value)]];
    }

    set(name: unknown, value: unknown): void {
      const first = this.#pairs.findIndex(([own]) => own === String(name));
      const others = this.#pairs.filter(([own]) => own !== String(name));
      this.#pairs = others.toSpliced(first < 0 ? others.length : first, 0, [String(name), String(value)]);
    }

    delete(name: unknown, value?: unknown): void {
      const goes = (pair: Pair): boolean =>
        pair[0] === String(name) && (value === undefined || pair[1] === String(value));
      this.#pairs = this.#pairs.filter((pair) => !goes(pair));
    }

    sort(): void {
      this.#pairs = this.#pairs.toSorted(([a], [b]) => Number(a > b) - Number(a < b));
    }

    forEach(visit: (value: string, name: string, all: this) => void): void {
      for (const [name, value] of this) visit(value, name, this);
    }

    keys(): Iterable<string> {
      return this.#pairs.map(([name]) => name).values();
    }

    values(): Iterable<string> {
      return this.#pairs.map(([, value]) => value).values();
    }

    entries(): IterableIterator<Pair> {
      return this.#pairs.map((pair): Pair => [...pair]).values();
    }

    [Symbol.iterator](): IterableIterator<Pair> {
      return this.entries();
    }

    toString(): string {
      return ask("writeQuery", this.#pairs);
    }
  }

  class URL {
    declare href: string;
    declare search: string;
    readonly searchParams = new URLSearchParams();

    constructor(address: unknown, base?: unknown) {
      let parts = ask("url", String(address), base === undefined ? null : String(base));
      for (const name of Object.keys(parts)) {
        const set = (value: unknown): void => {
          parts = ask("url", this.href, null, [name, String(value)]);
        };
        Object.defineProperty(this, name, { get: () => parts[name], set });
      }
      homes.set(this.searchParams, this);
    }

    static canParse(address: unknown, base?: unknown): boolean {
      try {
        return Boolean(new URL(address, base));
      } catch {
        return false;
      }
    }

    toString(): string {
      return this.href;
    }

    toJSON(): string {
      return this.href;
    }
  }

  return { URL, URLSearchParams };
}
