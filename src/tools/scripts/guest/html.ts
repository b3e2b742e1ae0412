import type { Guest, Parts } from "./bridge.js";

/** The part of jsoup's interface that scripts use. */
export function htmlPart(guest: Guest): Parts["html"] {
  const { ask } = guest;

  function listOf(ids: number[]): object {
    const items = [...new Set(ids)].map(elementOf);
    const list = Object.assign(items, {
      size: () => items.length,
      isEmpty: () => items.length === 0,
      first: () => items[0] ?? null,
      last: () => items.at(-1) ?? null,
      get(index: number) {
        if (!items[index]) throw new RangeError(`There is no element ${index} in a list of ${items.length}.`);
        return items[index];
      },
      select: (css: unknown): object => listOf(ids.flatMap((id) => ask("select", id, String(css)))),
      eachText: () => items.map((item) => item.text()).filter(Boolean),
      text: (): string => list.eachText().join(" "),
      attr: (name: unknown) => items.find((item) => item.hasAttr(name))?.attr(name) ?? "",
      remove(): object {
        for (const item of items) item.remove();
        return list;
      },
    });
    return list;
  }

  class Element {
    readonly #id: number;

    constructor(id: number) {
      this.#id = id;
    }

    select(css: unknown): object {
      return listOf(ask("select", this.#id, String(css)));
    }

    selectFirst(css: unknown): Element | null {
      const [id] = ask("select", this.#id, String(css));
      return id === undefined ? null : elementOf(id);
    }

    title(): string {
      return this.selectFirst("title:not(svg title)")?.text() ?? "";
    }

    body(): Element | null {
      return this.selectFirst("body, frameset");
    }

    text(): string {
      return ask("describe", this.#id, "text");
    }

    tagName(): string {
      return ask("describe", this.#id, "tagName");
    }

    html(): string {
      return ask("describe", this.#id, "html");
    }

    outerHtml(): string {
      return ask("describe", this.#id, "outerHtml");
    }

    attr(name: unknown): string {
      return ask("attribute", this.#id, String(name)) ?? "";
    }

    hasAttr(name: unknown): boolean {
      return ask("attribute", this.#id, String(name)) !== null;
    }

    after(text: unknown): this {
      ask("change", this.#id, "after", String(text));
      return this;
    }

    append(text: unknown): this {
      ask("change", this.#id, "append", String(text));
      return this;
    }

    remove(): void {
      ask("change", this.#id, "remove", "");
    }

    toJSON(): string {
      return this.outerHtml();
    }
  }

  function elementOf(id: number): Element {
    return new Element(id);
  }

  return {
    parse: (html, baseUrl) => elementOf(ask("parseHtml", String(html), baseUrl ? String(baseUrl) : guest.lastUrl)),
  };
}
