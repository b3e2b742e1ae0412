import { afterEach, expect, it, vi } from "vitest";
import { Cache } from "./cache.js";

const never = new AbortController().signal;
afterEach(() => vi.restoreAllMocks());

function counting(cache: Cache, bytes = 1) {
  const made: string[] = [];
  const get = async (...keys: string[]) => {
    for (const key of keys) await cache.get(key, never, async () => ({ bytes, order: made.push(key) }));
  };
  return { made, get };
}

it("keeps an entry for 15 minutes, however often it is used", async () => {
  const clock = vi.spyOn(performance, "now").mockReturnValue(1);
  const { made, get } = counting(new Cache(10));
  await get("a");
  clock.mockReturnValue(15 * 60_000);
  await get("a");
  expect(made).toEqual(["a"]);
  clock.mockReturnValue(15 * 60_000 + 2);
  await get("a");
  expect(made).toEqual(["a", "a"]);
});

it("evicts the entry that was used longest ago, by count and by size", async () => {
  for (const { made, get } of [counting(new Cache(2)), counting(new Cache(100), 100 * 2 ** 20)]) {
    await get("a", "b", "a", "c", "a", "b");
    expect(made).toEqual(["a", "b", "c", "b"]);
  }
});

it("keeps nothing at size 0, after a failure or after close", async () => {
  const off = counting(new Cache(0));
  await off.get("a", "a");
  const cache = new Cache(10);
  const { made, get } = counting(cache);
  await expect(cache.get("a", never, () => Promise.reject(new Error("down")))).rejects.toThrow("down");
  await get("a");
  cache.close();
  await get("a");
  expect([off.made.length, made.length]).toEqual([2, 2]);
});

it("shares work, and cancels it only when nobody waits", async () => {
  const cache = new Cache(10);
  const make = vi.fn((_signal: AbortSignal) => new Promise<never>(() => {}));
  const callers = [new AbortController(), new AbortController()];
  const calls = callers.map(({ signal }) => cache.get("a", signal, make));
  for (const [i, caller] of callers.entries()) {
    expect(make.mock.calls.map(([signal]) => signal.aborted)).toEqual([false]);
    caller.abort();
    await expect(calls[i]).rejects.toMatchObject({ code: "cancelled" });
  }
  expect(make.mock.calls[0][0].aborted).toBe(true);
  expect(await cache.get("a", never, async () => ({ bytes: 7 }))).toEqual({ bytes: 7 });
});
