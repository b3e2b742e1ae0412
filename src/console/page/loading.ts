// What the views load, and what they ask the server to do.
import { useEffect, useState } from "preact/hooks";

export interface Loaded<T> {
  /** The last that arrived. It may be for an earlier key, so that a view does not flash while it loads. */
  value: T | undefined;
  error: Error | undefined;
  /** Nothing has arrived for the present key. */
  isStale: boolean;
}

/**
 * Loads when `key` changes, and with `everyMs` again and again while the page is in sight. `load` gets what it gave
 * last for this key, so that it can ask only for what is new.
 */
export function useLoaded<T>(
  key: unknown[],
  load: (signal: AbortSignal, last: T | undefined) => Promise<T>,
  everyMs?: number,
): Loaded<T> {
  const id = JSON.stringify(key);
  const [state, setState] = useState<{ id?: string; value?: T | undefined; error?: Error }>({});
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: number | undefined;
    async function turn(last: T | undefined): Promise<void> {
      let value = last;
      try {
        if (!document.hidden || last === undefined) value = await load(signal, last);
        if (!signal.aborted)
          setState((old) => (old.value === value && old.id === id && !old.error ? old : { id, value }));
      } catch (error) {
        if (!signal.aborted) setState({ id, value, error: error as Error });
      }
      if (everyMs && !signal.aborted) timer = window.setTimeout(() => turn(value), everyMs);
    }
    void turn(undefined);
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [id, everyMs]);
  return { value: state.value, error: state.id === id ? state.error : undefined, isStale: state.id !== id };
}

export interface Action<T> {
  result?: T;
  error?: Error;
  isBusy: boolean;
  start(work: () => Promise<T>): Promise<void>;
}

/** Something that a button starts. */
export function useAction<T>(): Action<T> {
  const [state, setState] = useState<Omit<Action<T>, "start">>({ isBusy: false });
  async function start(work: () => Promise<T>): Promise<void> {
    if (state.isBusy) return;
    setState({ isBusy: true });
    try {
      setState({ result: await work(), isBusy: false });
    } catch (error) {
      setState({ error: error as Error, isBusy: false });
    }
  }
  return { ...state, start };
}
