import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { brotliCompressSync, createGzip, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import {
  closedSite,
  listen,
  openProxy,
  openSite,
  redirect,
  resolverOf,
  selfSigned,
  send,
} from "../../test/support/sites.js";
import { explainFailure } from "./failures.js";
import { Network } from "./network.js";
import { askedWaitMs } from "./retry.js";
import type { Surroundings } from "./route.js";

const limits = { timeout: { value: 20_000, key: "web.timeout" }, maxBytes: { value: 1 << 20, key: "web.maxBytes" } };
const brief = { timeout: { value: 300, key: "web.timeout" } };

const networkOf = (allow: string[], more: Partial<Surroundings> = {}) =>
  new Network({ mode: "strict", allow }, { resolve: resolverOf(), env: {}, ...more });

const get = (url: string, options = {}, network = networkOf(["127.0.0.1"])) =>
  network.fetch(new URL(url), { ...limits, ...options });

describe("the connection", () => {
  it("goes to the address that was checked, though the name's address changes", async () => {
    const site = await openSite((response) => send(response, "first"));
    const resolve = vi.fn().mockResolvedValueOnce(["127.0.0.1"]).mockRejectedValue(new Error("a second look-up"));
    const { body } = await get(`http://shifty.test:${site.port}/`, {}, networkOf(["shifty.test"], { resolve }));
    expect([String(body), resolve.mock.calls.length]).toEqual(["first", 1]);
    expect(site.visits[0].headers.host).toBe(`shifty.test:${site.port}`);
  });

  it("is refused when a name turns private at a redirect", async () => {
    const proxy = await openProxy((response) => redirect(response, "/next"));
    const resolve = vi.fn(resolverOf()).mockImplementationOnce(resolverOf()).mockResolvedValue(["127.0.0.1"]);
    const network = networkOf([], { resolve, env: { HTTP_PROXY: proxy.url } });
    await expect(get(`http://shifty.test:${proxy.port}/`, {}, network)).rejects.toThrow(/loopback/);
    expect(proxy.visits).toHaveLength(1);
  });

  it("carries any method, headers and body, but not a host of the caller's own", async () => {
    const site = await openSite((response) => send(response, "made", "text/plain", 201));
    const options = { method: "put", headers: { "X-Key": "k", Host: "other.test", "Content-Length": "1" }, body: "é!" };
    expect(await get(`${site.url}/a?b=1#c`, options)).toMatchObject({ ok: true, status: 201, statusText: "Created" });
    expect(site.visits).toMatchObject([
      { method: "PUT", url: "/a?b=1", body: "é!", headers: { "x-key": "k", host: site.host } },
    ]);
    await expect(get(site.url, { headers: { a: "b\r\nc: d" } })).rejects.toThrow(/invalid a header/);
  });

  it("does not offer a new authority for a certificate that has expired", () => {
    const error = Object.assign(new Error("certificate has expired"), { code: "CERT_HAS_EXPIRED" });
    expect(explainFailure(error, new URL("https://old.test")).message).toMatch(/has expired\)\. Check the address/);
  });

  it("names the cause of a failure, and whether the request may have arrived", async () => {
    const cut = await openSite((response) => response.writeHead(200).write("half", () => response.destroy()));
    const tls = await openSite((response) => send(response, "x"), await selfSigned("secure.test"));
    const babble = await listen(createServer((socket) => socket.end("220 hello\r\n")));
    for (const [url, prospect, message] of [
      [(await closedSite()).url, "unsent", /was refused/],
      [cut.url, "unsure", /closed before/],
      [tls.url, "lasting", /certificate.*NODE_EXTRA_CA_CERTS/],
      [`https://${cut.host}`, "lasting", /No TLS connection/],
      [`http://127.0.0.1:${babble}`, "lasting", /not valid HTTP/],
    ] as const) {
      await expect(get(url)).rejects.toMatchObject({ prospect, message: expect.stringMatching(message) });
    }
  });
});

describe("redirects", () => {
  it("pass the guard one by one", async () => {
    const inner = await openSite((response) => send(response, "inner"));
    const outer = await openSite((response, { query }) => redirect(response, query.to));
    const follow = (to: string) => get(`${outer.url}/?to=${to}`, {}, networkOf([outer.host]));
    await expect(follow(inner.url)).rejects.toThrow(/network\.allow/);
    await expect(follow("file:///notes.txt")).rejects.toThrow(/only http/);
    await expect(follow("http://[")).rejects.toThrow(/not a URL/);
    expect(inner.visits).toEqual([]);
  });

  it("take credentials along only on the same server", async () => {
    const other = await openSite((response) => send(response, ""));
    const site = await openSite((response, _, count) => redirect(response, count === 1 ? "/b" : other.url, 307));
    await get(site.url, {
      method: "POST",
      body: "x",
      headers: { authorization: "a", "x-api-key": "k", accept: "a/b" },
    });
    expect(site.visits[1].headers).toMatchObject({ authorization: "a", "x-api-key": "k" });
    expect(other.visits).toMatchObject([{ method: "POST", body: "x", headers: { accept: "a/b" } }]);
    expect(Object.keys(other.visits[0].headers).join()).not.toMatch(/authorization|key/);
  });

  it("turn a POST into a GET, and read a path in raw UTF-8", async () => {
    const path = Buffer.from("/café").toString("latin1");
    const site = await openSite((response, _, count) => (count === 1 ? redirect(response, path, 303) : response.end()));
    await get(site.url, { method: "POST", body: "x" });
    expect(site.visits[1]).toMatchObject({ method: "GET", body: "", url: "/caf%C3%A9" });
  });

  it("end when they loop", async () => {
    const site = await openSite((response) => redirect(response, "/"));
    await expect(get(site.url)).rejects.toThrow(/Too many redirects.*loop/);
  });
});

describe("the deadline", () => {
  const late = { code: "timeout", message: expect.stringMatching(/timed out after 300 ms.*web\.timeout/) };

  it("covers a look-up, a handshake, the headers, a dripping body and a chain of redirects", async () => {
    const mute = await listen(createServer());
    const site = await openSite(async (response, { path }) => {
      if (path === "/chain") setTimeout(redirect, 100, response, "/chain");
      for (; path === "/drip" && !response.destroyed; await sleep(20)) response.write(".");
    });
    const network = networkOf(["127.0.0.1"], { resolve: () => new Promise(() => {}) });
    const urls = ["http://slow.test", `https://127.0.0.1:${mute}`, site.url, `${site.url}/drip`, `${site.url}/chain`];
    await Promise.all(urls.map((url) => expect(get(url, brief, network)).rejects.toMatchObject(late)));
  });

  it("gives way to a cancellation, which closes the connection", async () => {
    const cancel = new AbortController();
    let closed: Promise<unknown> | undefined;
    const site = await openSite((response) => {
      closed = once(response, "close");
      cancel.abort();
    });
    await expect(get(site.url, { signal: cancel.signal })).rejects.toMatchObject({ code: "cancelled" });
    await closed;
  });
});

describe("the body", () => {
  const serve = (coding: string, body: Buffer) =>
    openSite((response) => response.writeHead(200, { "content-encoding": coding }).end(body));

  it.each([
    ["gzip", gzipSync("text")],
    ["br", brotliCompressSync("text")],
    ["deflate", deflateSync("text")],
    ["Deflate", deflateRawSync("text")],
    ["gzip, br", brotliCompressSync(gzipSync("text"))],
    ["none", Buffer.from("text")],
  ])("is decoded from %s", async (coding, bytes) => {
    expect(String((await get((await serve(coding, bytes)).url)).body)).toBe("text");
  });

  it("may be empty, but not damaged", async () => {
    expect((await get((await serve("gzip", Buffer.alloc(0))).url)).body).toHaveLength(0);
    await expect(get((await serve("gzip", gzipSync("some text").subarray(0, 14))).url)).rejects.toThrow(/damaged/);
    await expect(get((await serve("br", Buffer.from("plain text"))).url)).rejects.toThrow(/damaged/);
  });

  describe("that ends early", () => {
    const text = Array.from({ length: 30_000 }, (_, n) => n).join();
    const named = (bytes: Buffer) =>
      Buffer.concat([bytes.subarray(0, 10).fill(4 + 8, 3, 4), Buffer.from("\x02\0..a.txt\0"), bytes.subarray(10)]);
    const outcomeOf = async (coding: string, bytes: Buffer) =>
      get((await serve(coding, bytes)).url).then(
        ({ body }) => String(body),
        (error) => /damaged/.exec(error.message)?.[0],
      );

    it.each([
      ["gzip", 8, text, gzipSync(text)],
      ["gzip", 8, "short", named(gzipSync("short"))],
      ["deflate", 4, "short", deflateSync("short")],
    ])("is read if it lacks no more than the trailer of %s", async (coding, trailer, content, bytes) => {
      for (let missing = 1; missing < Math.min(bytes.length, 40); missing++) {
        const outcome = await outcomeOf(coding, bytes.subarray(0, -missing));
        expect(outcome === (missing <= trailer ? content : "damaged"), `without ${missing} bytes`).toBe(true);
      }
    });

    it("is damaged if a later member is cut, or the checksum is wrong", async () => {
      expect(await outcomeOf("gzip", Buffer.concat([gzipSync("a"), gzipSync(text).subarray(0, 99)]))).toBe("damaged");
      expect(await outcomeOf("gzip", Buffer.concat([gzipSync("a").subarray(0, -8), Buffer.alloc(8)]))).toBe("damaged");
    });
  });

  it.each(["/announced", "/endless", "/gzip"])("is too large when %s", async (path) => {
    const site = await openSite(async (response) => {
      if (path === "/announced") return response.writeHead(200, { "content-length": 2 ** 40 }).flushHeaders();
      const sink = path === "/gzip" ? createGzip() : response;
      if (sink !== response) sink.pipe(response.writeHead(200, { "content-encoding": "gzip" }));
      while (!response.destroyed) await new Promise((done) => sink.write(Buffer.alloc(1 << 16), done));
    });
    await expect(get(site.url + path)).rejects.toThrow(/too large: over 1 MB.*web\.maxBytes/);
  });
});

describe("a proxy", () => {
  it("gets plain requests whole, with its own credentials", async () => {
    const proxy = await openProxy((response) => send(response, "proxied"));
    const network = networkOf([], { env: { HTTP_PROXY: `http://me:p%40ss@${proxy.host}` } });
    expect(String((await get("http://far.test/a", {}, network)).body)).toBe("proxied");
    expect(proxy.visits).toMatchObject([
      { url: "http://far.test/a", headers: { "proxy-authorization": `Basic ${btoa("me:p@ss")}` } },
    ]);
  });

  it("is taken from ALL_PROXY, and gets a user name that has no password", async () => {
    const proxy = await openProxy((response) => response.end());
    await get("http://far.test/", {}, networkOf([], { env: { all_proxy: `http://token@${proxy.host}` } }));
    expect(proxy.visits).toMatchObject([{ headers: { "proxy-authorization": `Basic ${btoa("token:")}` } }]);
  });

  it("is done without, with one warning, if ALL_PROXY names a SOCKS one", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const site = await openSite((response) => response.end());
    const network = networkOf([site.host], { env: { ALL_PROXY: `socks5h://${(await closedSite()).host}` } });
    expect([await get(site.url, {}, network), await get(site.url, {}, network)]).toMatchObject([
      { ok: true },
      { ok: true },
    ]);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/ALL_PROXY names a SOCKS proxy.*go direct/)]]);
    warn.mockRestore();
  });

  it.each([
    ["HTTP/1.1 503 Busy\r\n\r\n", "unsent", /HTTP 503/],
    ["", "unsent", /proxy hung up/],
    ["HTTP/1.1 407 Who\r\n\r\n", "lasting", /HTTP 407\. Check the user/],
  ])("that answers CONNECT with %j leaves the request %s", async (answer, prospect, message) => {
    const port = await listen(createServer((socket) => socket.once("data", () => socket.end(answer))));
    const network = networkOf([], { env: { HTTPS_PROXY: `127.0.0.1:${port}` } });
    await expect(get("https://far.test", {}, network)).rejects.toMatchObject({
      prospect,
      message: expect.stringMatching(message),
    });
  });

  it("tunnels https, and the certificate is still checked", async () => {
    const site = await openSite((response) => send(response, "x"), await selfSigned("far.test"));
    const proxy = await openProxy(() => {}, site);
    await expect(get("https://far.test/", {}, networkOf([], { env: { HTTPS_PROXY: proxy.url } }))).rejects.toThrow(
      /certificate of far\.test/,
    );
    expect(proxy.tunnels).toEqual(["far.test:443"]);
  });

  it("is named when it fails, and skipped for NO_PROXY", async () => {
    const [site, refusing, down] = [await openSite((r) => r.end()), await openProxy(() => {}), await closedSite()];
    const through = (url: string, env: object) => get(url, {}, networkOf([site.host], { env: { ...env } }));
    await expect(through("https://far.test", { HTTPS_PROXY: refusing.url })).rejects.toThrow(
      /proxy refused.*: HTTP 403\.$/,
    );
    await expect(through(site.url, { HTTP_PROXY: down.url })).rejects.toThrow(`the proxy ${down.host} was refused`);
    expect((await through(site.url, { HTTP_PROXY: down.url, NO_PROXY: "127.0.0.1" })).ok).toBe(true);
  });
});

it("an operator's endpoint may be private and hold credentials, but cannot redirect elsewhere", async () => {
  const other = await openSite((response) => response.end());
  const site = await openSite((response) => redirect(response, other.url));
  const network = new Network({ mode: "blocked", allow: [] }, { env: {} });
  expect((await network.callEndpoint(new URL(`http://me:p%40ss@${site.host}`), limits)).status).toBe(302);
  expect([site.visits[0].headers.authorization, other.visits]).toEqual([`Basic ${btoa("me:p@ss")}`, []]);
});

it("reads how long a server asks to wait", () => {
  const asked = (headers: Record<string, string>) => askedWaitMs({ headers });
  expect([{}, { "retry-after": "2" }, { "retry-after-ms": "50" }, { "retry-after": "soon" }].map(asked)).toEqual([
    0, 2000, 50, 0,
  ]);
  expect(asked({ "retry-after": new Date(Date.now() + 3_600_000).toUTCString() })).toBeGreaterThan(3_000_000);
});
