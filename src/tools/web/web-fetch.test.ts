import dns from "node:dns/promises";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { makeDocx, makePdf, makePng, makeZip, pdfText } from "../../../test/support/documents.js";
import { ask, collect, scene } from "../../../test/support/scene.js";
import {
  article,
  closedSite,
  type Handler,
  openProxy,
  openSite,
  redirect,
  resolverOf,
  selfSigned,
  send,
  sendCompletion,
  sendJson,
} from "../../../test/support/sites.js";
import { skipWaits } from "../../../test/support/waits.js";

beforeEach(() => {
  const resolve = resolverOf({ "wiki.test": ["10.0.0.1"] });
  vi.spyOn(dns, "lookup").mockImplementation(async (name) => (await resolve(name)).map((address) => ({ address })));
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

async function open(handler: Handler, { web = {}, ...options } = {}) {
  const site = await openSite(handler);
  const workspace = await scene().open({
    tools: ["web"],
    network: { allow: ["127.0.0.1"] },
    web: { domainSafetyCheck: false, safetyUrl: site.url, ...web },
    ...options,
  });
  const agent = workspace.agent();
  const fetch = async (args = {}) => (await ask(agent, "WebFetch", { url: site.url, ...args })).text;
  return { site, workspace, agent, fetch };
}

const serving =
  (body: string | Buffer, type?: string): Handler =>
  (response) =>
    send(response, body, type);
const sections = (count: number) =>
  Array.from(
    { length: count },
    (_, n) => `<h2>Row ${n}</h2><p>Row ${n} was weeded, watered and staked against the wind.
    Its <a href="/rows/${n}">record</a> lists each tree, with the year of planting and the weight of the crop.</p>`,
  ).join("");

describe("WebFetch", () => {
  it("gives the main content, or with full the whole page, from one GET without cookies", async () => {
    const { site, fetch } = await open((response) => send(response.setHeader("set-cookie", "a=1"), article()));
    expect(await fetch()).toMatch(/^# Orchard diary\n\nThe apple trees(?!.*Basket)/s);
    expect(await fetch({ full: true, url: `${site.url}/#top` })).toContain("Basket");
    await fetch({ url: `${site.url}/next` });
    expect(site.visits.map(({ method, headers }) => [method, headers.cookie])).toEqual(
      Array(2).fill(["GET", undefined]),
    );
    expect(site.visits[0].headers).toMatchObject({ accept: expect.stringMatching(/text\/markdown.*text\/html/) });
  });

  it.each([
    ["text/plain", "<p>a  *b*</p>\r\n"],
    ["text/markdown", "# A\n\n<T>\n"],
    ["text/html", '{"a": "<b>x</b>"}'],
    ["application/json", '{"cells": [], "nbformat": 4}'],
  ])("passes %s %j unchanged", async (type, body) => {
    expect(await (await open(serving(body, type))).fetch()).toBe(body);
  });

  it("converts a large page on a worker, and pages it within the reply limit", async () => {
    const { fetch, site } = await open(serving(article(sections(2000))));
    const replies = [await fetch()];
    const next = () => /offset=(\d+)/.exec(replies.at(-1))?.[1];
    while (next()) replies.push(await fetch({ offset: next() }));
    expect(replies.join("\n").match(/^## Row \d+$/gm)).toHaveLength(2000);
    expect(replies.slice(1).filter((text) => !text.startsWith("## Row") || text.length > 100_000)).toEqual([]);
    expect(await fetch({ prompt: "What about row 1987?" })).toMatch(/^# Orchard diary.*Row 1987 was/s);
    expect(site.visits).toHaveLength(1);
  });

  it("reads pictures, PDFs and Word files by their bytes, and names other binary files", async () => {
    const files = {
      "/png": makePng(),
      "/scan": makePdf([{ scan: true }]),
      "/long": makePdf([...Array.from({ length: 11 }, (_, n) => `Leaf ${n + 1}`), { scan: true }]),
      "/docx": makeDocx(["Graft in March."]),
      "/zip": makeZip({ a: "a" }),
      "/none": "",
    };
    const { site, agent } = await open((response, { path }) => send(response, files[path], "text/html; charset=utf-8"));
    const get = (path: string, pages?: number) => ask(agent, "WebFetch", { url: site.url + path, pages });
    for (const reply of [await get("/png"), await get("/scan"), await get("/long", 12)]) {
      expect(reply.content.map(({ type }) => type)).toContain("image");
    }
    expect((await get("/long")).text).toMatch(/^PDF, 12 pages.*Leaf 11.*pages="12"/s);
    expect((await get("/docx")).text).toContain("Graft in March.");
    expect((await get("/zip")).text).toMatch(/^Error: .*binary file \(ZIP archive/);
    expect((await get("/none")).text).toBe("The response is empty (HTTP 200).");
  });

  it("shows a PDF's pages as pictures when asked, as its notices advise, also once its text is cached", async () => {
    const pdf = makePdf([
      { draw: [700, 680, 660].map((y) => pdfText(72, y, "Graft in March, and prune in winter.")).join("\n") },
    ]);
    const { site, agent } = await open((response) => send(response, pdf, "application/pdf"));
    const types = async (more) =>
      (await ask(agent, "WebFetch", { url: site.url, ...more })).content.map(({ type }) => type);
    expect(await types({})).toEqual(["text"]);
    expect(await types({ pictures: true })).toContain("image");
    expect(await types({ pictures: true, pages: "1" })).toContain("image");
    expect(await types({})).toEqual(["text"]);
  });

  it("audits each fetch and each refusal, without credentials", async () => {
    const { site, workspace, fetch } = await open(serving("text", "text/plain"));
    await fetch();
    await fetch({ url: `http://me:hunter2@${site.host}/` });
    expect(await collect(workspace.activity())).toMatchObject([
      { op: "fetch", path: `${site.url}/`, status: "ok", bytes: 4 },
      { op: "fetch", path: `${site.url}/`, status: "denied" },
    ]);
  });
});

describe("failures", () => {
  it("have the fixed texts for a bad URL and a 4xx, which is neither retried nor cached", async () => {
    const { site, agent, fetch } = await open((response) => response.writeHead(429).write("an endless page"));
    for (const url of [null, undefined, " "]) expect(await fetch({ url })).toBe("Error: URL cannot be empty or null");
    for (const url of ["orchard.test", "localhost:3000", "http://"]) {
      expect(await fetch({ url })).toMatch(/^Error: Invalid URL format\. Please provide a fully-formed URL/);
    }
    const refusal = 'Error: Failed to fetch URL. HTTP status code: 429\nThe server says: "an endless page"';
    expect([await fetch(), await fetch()]).toEqual([refusal, refusal]);
    expect(site.visits).toHaveLength(2);
    expect(agent.tools[0].inputSchema.required).toEqual(["url"]);
  });

  it.each([
    [{ "retry-after": "120" }, "", "\nRetry-After: 120 seconds"],
    [{ "retry-after": "Fri, 01 Jan 2100 00:00:00 GMT" }, "", "\nRetry-After: Fri, 01 Jan 2100 00:00:00 GMT"],
    [{ "content-type": "application/json" }, '{\n "error": 7\n}', '\nThe server says: "{ "error": 7 }"'],
    [
      {},
      "<nav><a href=/>Start</a></nav><h1>Locked</h1><p>Ask the keeper of the orchard for a key to its gate.",
      '\nThe server says: "Locked Ask the keeper of the orchard for a key to its gate."',
    ],
    [{}, "word ".repeat(200_000), `\nThe server says: "${"word ".repeat(120)}…"`],
    [{}, "<html><script>start()</script>", ""],
    [{ "content-encoding": "gzip" }, "\x1f\x8b\x08 broken", ""],
    [{ "content-type": "image/png" }, Buffer.alloc(64), ""],
  ])("add what a 4xx says after the first line (%#)", async (headers, body, details) => {
    const { fetch } = await open((response) => response.writeHead(403, headers).end(body));
    expect(await fetch()).toBe(`Error: Failed to fetch URL. HTTP status code: 403${details}`);
  });

  it("are retried after 1, 2 and 4 seconds if they may pass", async () => {
    const waits = skipWaits();
    const { fetch } = await open((response) => send(response, "", "text/html", 502), { web: { maxRetries: 3 } });
    expect(await fetch()).toMatch(/^Error fetching URL: Failed after 4 attempts.*502/);
    expect(waits).toEqual([1000, 2000, 4000]);
    expect(await fetch({ url: (await closedSite()).url })).toMatch(/^Error fetching URL: Failed after 4.*refused/);
    const flaky = await openSite((response, _, count) =>
      count === 1 ? response.destroy() : send(response, "at last"),
    );
    expect(await fetch({ url: flaky.url })).toBe("at last");
  });

  it("are retried after a stall and a failed look-up too, but not past the call's deadline", async () => {
    skipWaits();
    const web = { timeout: "200ms" };
    const { fetch } = await open(() => {}, { web });
    expect(await fetch()).toMatch(/Failed after 3 attempts.*timed out/);
    expect(await fetch({ url: "http://unknown.test" })).toMatch(/Failed after 3 attempts.*not found/);
    const hurried = await open(() => {}, { web: { timeout: "1s" }, limits: { callTimeout: "2900ms" } });
    expect(await hurried.fetch()).toMatch(/^Error fetching URL: Network error.*timed out/);
  });

  it("come at once for a loop and a bad certificate", async () => {
    const waits = skipWaits();
    const loop = await openSite((response, _, count) =>
      send(response, `<meta http-equiv=refresh content="0;/${count}">`),
    );
    const tls = await openSite(serving("x"), await selfSigned("orchard.test"));
    const { fetch } = await open(() => {});
    const network = (cause: string) => new RegExp(`^Error fetching URL: Network error while fetching URL: .*${cause}`);
    expect(await fetch({ url: loop.url })).toMatch(network("loop"));
    expect(await fetch({ url: tls.url })).toMatch(network("certificate"));
    expect(waits).toEqual([]);
  });
});

describe("redirects", () => {
  const refresh = (content: string) => `<meta http-equiv="Refresh" content="${content}">`;

  it.each([
    [article("", refresh("0; URL='/new?a=1&amp;b=2'")), "/new?a=1&b=2"],
    [`${refresh("30;url=new")}This page has moved.`, "/new"],
    [`<noscript>${refresh("0;url=/new")}</noscript><script>go()</script>`, "/new"],
    [article("", refresh("900;url=/signed-out")), "/"],
    [article("", `<noscript>${refresh("0;url=/needs-scripts")}</noscript>`), "/"],
    [article("", refresh("0")), "/"],
    [article("", refresh("1;url=/")), "/"],
    [`<!-- ${refresh("0;url=/new")} -->Here.`, "/"],
  ])("by meta refresh, case %#, end at the right page", async (html, end) => {
    const { site, fetch } = await open((response, _, count) => send(response, count === 1 ? html : "new"));
    await fetch();
    expect(site.visits.map(({ url }) => url)).toEqual([...new Set(["/", end])]);
  });

  it("to anything but a web address are refused", async () => {
    const { fetch } = await open((response) => redirect(response, "mailto:keeper@orchard.test"));
    expect(await fetch()).toMatch(/^Error: Access denied: only http and https/);
  });

  it("to another host are reported by WebFetch, and followed by extractPageContent", async () => {
    const other = await openSite(serving(article('<p>Read the <a href="plan">planting plan</a> before you dig.</p>')));
    const target = `${other.url}/docs/`;
    const { site, agent, fetch } = await open((response, { path }) =>
      path === "/" ? redirect(response, target) : send(response, refresh(`0;url=${target}`)),
    );
    for (const url of [site.url, `${site.url}/meta`]) expect(await fetch({ url })).toContain(`\n${target}\n`);
    expect(other.visits).toEqual([]);
    expect((await agent.call("extractPageContent", { pageUrl: site.url })).links).toEqual([
      { index: 1, text: "planting plan", url: `${target}plan`, linkTitle: "" },
    ]);
  });
});

describe("the cache", () => {
  it("shares a request between calls, evicts, and expires", async () => {
    const { site, fetch } = await open(serving("text"), { web: { maxCacheSize: 2 } });
    await Promise.all([fetch(), fetch(), fetch({ full: true })]);
    for (const path of ["/a", "/b", "/a", "/"]) await fetch({ url: site.url + path });
    const now = performance.now.bind(performance);
    vi.spyOn(performance, "now").mockImplementation(() => now() + 15 * 60_000);
    await fetch();
    expect(site.visits.map(({ path }) => path)).toEqual(["/", "/a", "/b", "/", "/"]);
  });
});

describe("the domain safety check", () => {
  /** The names are known only to the proxy, so they pass the guard without leaving loopback. */
  async function behindProxy(verdict: Handler, web = {}, allow: string[] = []) {
    const proxy = await openProxy((response, { path }) =>
      path === "/www" ? redirect(response, "http://www.orchard.test/") : send(response, "page"),
    );
    vi.stubEnv("HTTP_PROXY", proxy.url).stubEnv("NO_PROXY", "127.0.0.1");
    const { site, ...rest } = await open(verdict, { network: { allow }, web: { domainSafetyCheck: true, ...web } });
    return { ...rest, proxy, asked: () => site.visits.map(({ query }) => query.domain) };
  }

  it("asks once for each host, also after a redirect", async () => {
    const { fetch, asked } = await behindProxy((response) => sendJson(response, { can_fetch: true }));
    for (const path of ["a", "b", "www"]) expect(await fetch({ url: `http://orchard.test/${path}` })).toBe("page");
    expect(asked()).toEqual(["orchard.test", "www.orchard.test"]);
  });

  it.each([{ can_fetch: false }, { can_fetch: "true" }, {}])("blocks on %j, even when it fails open", async (reply) => {
    const { fetch, agent, proxy } = await behindProxy((response) => sendJson(response, reply));
    const refusal =
      "Domain safety check failed for URL 'http://bad.test': The domain is not safe to fetch content from.";
    expect(await fetch({ url: "http://bad.test" })).toBe(refusal);
    await expect(agent.call("extractPageContent", { pageUrl: "http://bad.test" })).rejects.toThrow(refusal);
    expect(proxy.visits).toEqual([]);
  });

  it("never hears of a private or an allowed name", async () => {
    const { fetch, asked } = await behindProxy(() => {}, {}, ["mine.test"]);
    expect(await fetch({ url: "http://wiki.test/" })).toMatch(/private address/);
    for (const host of ["mine.test", "builds", "builds.internal"])
      expect(await fetch({ url: `http://${host}/` })).toBe("page");
    expect(asked()).toEqual([]);
  });

  it("fails open, and its wait does not use up the request's time", async () => {
    const { fetch } = await behindProxy(() => {}, { timeout: "2500ms" });
    expect(await fetch({ url: "http://orchard.test/" })).toBe("page");
  });

  it("fails closed if told to, and asks again next time", async () => {
    const { fetch } = await behindProxy(
      (response, _, count) =>
        send(response, ["{}", "<html>", '{"can_fetch":true}'][count - 1], "", count === 1 ? 503 : 200),
      { failOpenOnSafetyCheckError: false },
    );
    const url = "http://orchard.test/";
    expect(await fetch({ url })).toMatch(/^Domain safety check failed for URL .*503.*failOpenOnSafetyCheckError/);
    expect(await fetch({ url })).toMatch(/not answer in JSON/);
    expect(await fetch({ url })).toBe("page");
  });
});

describe("with a model", () => {
  async function withModel(reply: Handler, web = {}) {
    const api = await openSite(reply);
    const model = { provider: "openai-compatible", name: "m", baseUrl: api.url };
    return { api, ...(await open(serving(article(sections(200))), { model, web })) };
  }

  it("sends the fitting passages as data, with no tools, and caches by prompt", async () => {
    const { api, site, fetch } = await withModel((response) => sendCompletion(response, "Staked."), {
      maxContentLength: 5000,
    });
    for (const prompt of ["Row 177?", "Row 177?", "Row 3?"])
      expect(await fetch({ prompt })).toMatch(/^Staked\.\n\n\[Content truncated/);
    expect(await fetch()).toMatch(/^# Orchard diary/);
    expect([site.visits.length, api.visits.length]).toEqual([1, 2]);
    const { messages, tools } = JSON.parse(api.visits[0].body);
    expect([messages[0].role, tools]).toEqual(["system", undefined]);
    expect(messages[1].content).toMatch(/^<(page-\w+)>.*Row 177 was.*<\/\1>\n\nRow 177\?$/s);
  });

  it("reports a failed, an empty and a cut-off answer, and caches no failure", async () => {
    const { fetch } = await withModel((response, _, count) => {
      if (count === 1) sendJson(response, { error: { message: "No such model" } }, 404);
      else sendCompletion(response, count === 2 ? "" : "It was", "length");
    });
    expect(await fetch({ prompt: "?" })).toMatch(/^Error: The model .*404: No such model.*Without a prompt/);
    expect(await fetch({ prompt: "?" })).toMatch(/^Error: The model gave no answer/);
    expect(await fetch({ prompt: "?" })).toMatch(/^It was\n\n.*cut off/);
  });

  it("takes an AI SDK model from a program", async () => {
    const api = await openSite((response) => sendCompletion(response, "Pears."));
    const { createOpenAICompatible } = await import("@ai-sdk/openai-compatible");
    const model = createOpenAICompatible({ name: "own", baseURL: api.url })("m");
    expect(await (await open(serving(article()), { model })).fetch({ prompt: "What else?" })).toBe("Pears.");
  });
});

describe("extractPageContent", () => {
  it("gives a model valid JSON in parts, each with its own links, and a program the whole", async () => {
    const { site, agent } = await open(serving(article(sections(100))), { limits: { replyChars: 4000 } });
    const parts = [];
    for (let offset = "0"; offset; ) {
      const { content, text } = await ask(agent, "extractPageContent", { pageUrl: site.url, offset });
      expect(text.length).toBeLessThanOrEqual(4000);
      parts.push(JSON.parse(content[0].text));
      offset = /offset=(\d+)/.exec(content[1]?.text)?.[1];
    }
    const whole = await agent.call("extractPageContent", { pageUrl: site.url });
    expect(whole.links).toHaveLength(100);
    expect(parts.map(({ content }) => content).join("")).toBe(whole.content);
    expect(parts.flatMap(({ links }) => links)).toEqual(whole.links);
  });

  it("takes its URL as WebFetch does", async () => {
    const { site, agent } = await open(serving("<article><h2>Rows</h2></article>", ""));
    expect((await ask(agent, "extractPageContent", { pageUrl: null })).text).toBe("Error: URL cannot be empty or null");
    expect((await agent.call("extractPageContent", { url: site.url })).content).toBe("Rows");
  });

  it.each([
    ["", /response is empty/],
    [makePdf([""]), /has no text.*WebFetch/],
  ])("says why there is no content, in case %#", async (body, notice) => {
    const { site, agent } = await open(serving(body));
    expect((await agent.call("extractPageContent", { pageUrl: site.url })).content).toMatch(notice);
  });

  it("takes at most 5 MB", async () => {
    const { site, agent } = await open(serving(Buffer.alloc(5 * 2 ** 20 + 1, " ")));
    await expect(agent.call("extractPageContent", { pageUrl: site.url })).rejects.toThrow(/too large: over 5 MB/);
  });
});
