import { hostname } from "node:os";
import { expect, test } from "vitest";
import { hostGuard } from "./hosts.js";

const allows = (bound, host, origin = undefined) =>
  !hostGuard({ names: ["Files.Example:443"], bound })({ headers: new Headers({ host, ...(origin && { origin }) }) });

test.each([
  ["localhost:7480", true, true],
  ["127.0.0.1", true, true],
  ["[::1]:7480", true, true],
  ["files.example", true, true],
  ["192.0.2.7:7480", false, true],
  ["[2001:db8::7]", false, true],
  ["other.example", false, false],
  ["localhost.other.example", false, false],
  ["127.0.0.1.other.example", false, false],
  ["files.example.other.example", false, false],
  ["not a host", false, false],
])("the Host %s: %s on loopback, %s on every address", (host, onLoopback, onAll) => {
  expect([allows("127.0.0.1", host), allows("0.0.0.0", host)]).toEqual([onLoopback, onAll]);
});

test("an open server answers to the machine's name and to the one it listens on", () => {
  expect([allows("::", hostname()), allows("box.lan", "BOX.lan:1")]).toEqual([true, true]);
});

test.each([
  ["http://127.0.0.1:7480", true],
  ["http://localhost:7480", true],
  ["https://files.example", true],
  ["http://localhost:3000", false],
  ["http://192.0.2.7:7480", false],
  ["https://other.example", false],
  ["null", false],
])("the Origin %s: %s", (origin, isAllowed) => {
  expect(allows("0.0.0.0", "127.0.0.1:7480", origin)).toBe(isAllowed);
});
