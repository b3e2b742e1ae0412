// `admit` connects to nothing, and the resolver here is a table.
import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { resolverOf } from "../../../test/support/sites.js";
import { proxyFor } from "../route.js";
import { closedKind } from "./addresses.js";
import { isSameSite } from "./hosts.js";
import { admit } from "./index.js";
import { NetworkPolicy, type PolicySettings } from "./policy.js";

const PUBLIC = "93.184.215.14";
const names = {
  "example.test": [PUBLIC],
  "example.test.": [PUBLIC],
  "docs.example.test": [PUBLIC],
  "xn--bcher-kva.test": [PUBLIC],
  "wiki.example.test": ["10.1.2.3"],
  "mixed.test": [PUBLIC, "fd00::1"],
};

function guard(
  url: string,
  settings: Partial<PolicySettings> = {},
  more: { narrower?: NetworkPolicy; env?: object } = {},
) {
  const policy = new NetworkPolicy({ mode: "strict", allow: [], ...settings });
  return admit(new URL(url), { policy, narrower: more.narrower }, { resolve: resolverOf(names), env: { ...more.env } });
}

describe("addresses", () => {
  it.each(
    Object.entries({
      loopback: "127.0.0.1 127.255.255.254 ::1 ::ffff:127.0.0.1 64:ff9b::7f00:1",
      private: "10.0.0.1 172.16.0.0 172.31.255.255 192.168.1.1 100.64.0.1 fd12::1 ::ffff:a00:1",
      "link-local": "169.254.1.1 fe80::1 fe80::1%eth0",
      multicast: "224.0.0.1 ff02::1",
      reserved:
        "0.0.0.0 0.1.2.3 255.255.255.255 240.0.0.1 198.18.0.1 192.0.0.8 :: ::7f00:1 2002:7f00:1:: 2001::1 fec0::1",
      malformed: "nonsense",
    }),
  )("knows %s ones", (kind, addresses) => {
    for (const address of addresses.split(" ")) expect([address, closedKind(address)]).toEqual([address, kind]);
  });

  it.each([PUBLIC, "172.15.255.255", "172.32.0.0", "100.128.0.0", "2a00:1:2::3", `64:ff9b::${PUBLIC}`])(
    "leaves %s open",
    (address) => expect(closedKind(address)).toBeUndefined(),
  );

  it("judges an IPv4 address alike in every spelling", async () => {
    const firstByte = fc.oneof(fc.nat(255), fc.constantFrom(0, 10, 100, 127, 169, 172, 192));
    await fc.assert(
      fc.asyncProperty(fc.tuple(firstByte, fc.nat(255), fc.nat(255), fc.nat(255)), async (bytes) => {
        const dotted = bytes.join(".");
        const number = Buffer.from(bytes).readUInt32BE();
        const octal = bytes.map((byte) => `0${byte.toString(8)}`).join(".");
        for (const host of [`${dotted}.`, number, `0x${number.toString(16)}`, octal, `[::ffff:${dotted}]`]) {
          const [outcome] = await Promise.allSettled([guard(`http://${host}/`)]);
          expect(outcome.status).toBe(closedKind(dotted) ? "rejected" : "fulfilled");
        }
      }),
    );
  });
});

describe("the guard", () => {
  it("takes only http and https, without credentials", async () => {
    await expect(guard("file:///notes.txt")).rejects.toThrow(/only http and https/);
    await expect(guard("http://me:pw@example.test/")).rejects.toThrow(/credentials/);
    await expect(guard("https://example.test/")).resolves.toMatchObject({ addresses: [PUBLIC] });
  });

  it("refuses a name if any of its addresses is closed", async () => {
    for (const host of ["mixed.test", "wiki.example.test", "localhost", "app.localhost.", "[::1]"]) {
      await expect(guard(`http://${host}/`)).rejects.toMatchObject({
        code: "denied",
        message: expect.stringContaining("network.allow"),
      });
    }
  });

  it("opens a private address to an exact name only", async () => {
    const wiki = "http://wiki.example.test:8080/";
    for (const rule of ["wiki.example.test", "WIKI.example.test.:8080"]) {
      await expect(guard(wiki, { allow: [rule] })).resolves.toMatchObject({ addresses: ["10.1.2.3"] });
    }
    for (const rule of ["*.example.test", "wiki.example.test:80", "10.1.2.3"]) {
      await expect(guard(wiki, { allow: [rule] })).rejects.toThrow(/private address/);
    }
    await expect(guard("http://[::1]:81/", { allow: ["::1"] })).resolves.toMatchObject({ addresses: ["::1"] });
  });

  it.each([
    ["example.test", "https://EXAMPLE.test./", true],
    ["example.test:443", "https://example.test/", true],
    ["example.test:80", "https://example.test/", false],
    ["example.test", "https://docs.example.test/", false],
    ["*.example.test", "https://docs.example.test/", true],
    ["*.example.test", "https://example.test/", false],
    ["*.ample.test", "https://docs.example.test/", false],
    ["bücher.test", "https://xn--bcher-kva.test/", true],
  ])("with the allowlist %s, %s: %s", async (rule, url, allowed) => {
    const outcome = await guard(url, { mode: "allowlist", allow: [rule] }).then(() => "allowed", String);
    expect(outcome).toMatch(allowed ? /^allowed$/ : /is not in network\.allow/);
  });

  it("does not look up a name that the mode refuses", async () => {
    const resolve = vi.fn(resolverOf(names));
    const policy = new NetworkPolicy({ mode: "blocked", allow: ["example.test"] });
    await expect(admit(new URL("http://example.test"), { policy }, { resolve, env: {} })).rejects.toThrow(
      /network\.mode/,
    );
    expect(resolve).not.toHaveBeenCalled();
  });

  it("lets a narrower policy refuse more, and open nothing", async () => {
    const keys = { mode: "networkMode", allow: "hostsAllow" };
    const narrower = new NetworkPolicy({ mode: "allowlist", allow: ["wiki.example.test"] }, keys);
    await expect(guard("http://example.test/", {}, { narrower })).rejects.toThrow(/networkMode.*hostsAllow/);
    await expect(guard("http://wiki.example.test/", {}, { narrower })).rejects.toThrow(/network\.allow/);
  });

  it("behind a proxy, checks what resolves here and leaves the rest to the proxy", async () => {
    const env = { HTTP_PROXY: "http://proxy.test:3128" };
    await expect(guard("http://wiki.example.test/", {}, { env })).rejects.toThrow(/private/);
    await expect(guard("http://10.0.0.1/", {}, { env })).rejects.toThrow(/private/);
    await expect(guard("http://unknown.test/", {}, { env })).resolves.toMatchObject({ addresses: [] });
    await expect(guard("http://unknown.test/")).rejects.toThrow(/unknown\.test was not found/);
  });

  it.each(["https://example.test", "example.test/docs", "*", "a.*.test"])("refuses the rule %s", (rule) => {
    expect(() => new NetworkPolicy({ mode: "strict", allow: [rule] })).toThrow(/network\.allow.*is not a host/);
  });
});

it.each([
  ["http://a.test/", "https://www.a.test/x", true],
  ["https://www.a.test/", "https://a.test/", true],
  ["http://a.test:8080/", "https://a.test:8443/", true],
  ["https://a.test/", "http://a.test/", false],
  ["https://a.test/", "https://a.test:8443/", false],
  ["https://a.test/", "https://docs.a.test/", false],
])("from %s, %s is the same site: %s", (from, to, same) => {
  expect(isSameSite(new URL(from), new URL(to))).toBe(same);
});

it("reads the proxy variables", () => {
  const env = { https_proxy: "proxy.test:3128", NO_PROXY: "a.test, .b.test,c.test:8443,10.0.0.0/8,::1" };
  const proxied = (host: string) => proxyFor(new URL(`https://${host}`), env)?.href;
  expect(["a.test", "x.a.test", "b.test", "c.test:8443", "10.2.3.4", "[::1]"].filter(proxied)).toEqual([]);
  expect(["xa.test", "c.test", "192.0.2.1"].map(proxied)).toEqual(Array(3).fill("http://proxy.test:3128/"));
  expect(proxyFor(new URL("http://d.test"), env)).toBeUndefined();
  expect(() => proxyFor(new URL("http://d.test"), { HTTP_PROXY: "ftp://p" })).toThrow(/HTTP_PROXY/);
});
