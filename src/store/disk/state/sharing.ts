// Calls that run at once share their commits and flushes. A call that is alone waits for nothing.

/** Runs `flush` so that it starts after the request. All who ask for one path during a flush share the next. */
export function sharedFlush(flush: (path: string) => Promise<void>): (path: string) => Promise<void> {
  const flushes = new Map<string, { running: Promise<void>; next?: Promise<void> }>();
  function start(path: string): Promise<void> {
    const running = flush(path).finally(() => {
      if (!flushes.get(path)?.next) flushes.delete(path);
    });
    flushes.set(path, { running });
    return running;
  }
  return (path) => {
    const current = flushes.get(path);
    if (!current) return start(path);
    current.next ??= current.running.catch(() => {}).then(() => start(path));
    return current.next;
  };
}

/** Hands on the first item in a turn of the event loop at once, and the others together at the turn's end. */
export class Gatherer<Item> {
  readonly #take: (items: Item[]) => void;
  #waiting: Item[] | undefined;

  constructor(take: (items: Item[]) => void) {
    this.#take = take;
  }

  add(item: Item): void {
    if (this.#waiting) this.#waiting.push(item);
    else {
      this.#waiting = [];
      setImmediate(() => this.handOn());
      this.#take([item]);
    }
  }

  handOn(): void {
    const items = this.#waiting;
    this.#waiting = undefined;
    if (items?.length) this.#take(items);
  }
}
