import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { setOwner, Turns } from "./turns.js";

function queue(size) {
  const turns = new Turns(size);
  const running = new Map();
  const ask = (name, controller = new AbortController()) => {
    setOwner(controller.signal, name[0]);
    return turns.run(controller.signal, () => new Promise((end) => running.set(name, end)));
  };
  const after = async (...ended) => {
    for (const name of ended) {
      running.get(name)();
      running.delete(name);
    }
    await setImmediate();
    return [...running.keys()].join(" ");
  };
  return { ask, after };
}

test("an agent's first job does not wait for another's many, and places then even out", async () => {
  const { ask, after } = queue(4);
  for (const name of ["a1", "a2", "a3", "a4", "a5", "a6", "b1", "b2", "b3"]) ask(name);
  expect(await after()).toBe("a1 a2 a3 a4 b1");
  expect(await after("a1", "a2")).toBe("a3 a4 b1 b2");
  expect(await after("a3")).toBe("a4 b1 b2 a5");
});

test("however many agents ask, at most twice the size run", async () => {
  const { ask, after } = queue(1);
  for (const name of ["a1", "b1", "c1"]) ask(name);
  expect(await after()).toBe("a1 b1");
  expect(await after("a1")).toBe("b1 c1");
});

test("a job that is cancelled while it waits takes no place", async () => {
  const { ask, after } = queue(1);
  const controller = new AbortController();
  const [, waiting] = [ask("a1"), ask("a2", controller), ask("a3")];
  controller.abort();
  await expect(waiting).rejects.toMatchObject({ code: "cancelled" });
  await after();
  expect(await after("a1")).toBe("a3");
});
