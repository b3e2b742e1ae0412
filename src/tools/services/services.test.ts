import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { ask, collect, scene } from "../../../test/support/scene.js";
import { closedSite, openSite, send } from "../../../test/support/sites.js";
import { skipWaits } from "../../../test/support/waits.js";

afterEach(() => vi.unstubAllEnvs());

/** A reply is its body, or its status, body and headers. `null` drops the connection. */
type Canned = object | string | null | [number, object | string, Record<string, string>?];

const KEYS = { GOOGLE_API_KEY: "google-key", GOOGLE_PSE_ID: "engine", OPENAI_API_KEY: "openai-key" };

/** Every service's address leads to one mock, which gives the replies in order and then repeats the last. */
async function mock(replies: Canned[], env: Record<string, string> = KEYS, options = {}) {
  const site = await openSite((response, _, count) => {
    const reply = replies[Math.min(count, replies.length) - 1];
    if (reply === null) return response.destroy();
    const [status, body, headers] = Array.isArray(reply) ? reply : [200, reply];
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  const workspace = await openAt(site.url, env, options);
  const agent = workspace.agent();
  const fails = async (name: string, args: object) => {
    const { isError, text } = await ask(agent, name, args);
    expect(isError).toBe(true);
    return JSON.parse(text);
  };
  return { agent, fails, visits: site.visits, waits: skipWaits() };
}

function openAt(baseUrl: string, env: Record<string, string>, options = {}) {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value.replace("MOCK", baseUrl));
  const services = Object.fromEntries(["weather", "google", "brave", "openai"].map((name) => [name, { baseUrl }]));
  return scene().open({ tools: ["services"], services, ...options });
}

const failure = (status: number, message: RegExp) => ({
  success: false,
  status,
  message: expect.stringMatching(message),
});

it("offers only the tools that have their keys", async () => {
  const { agent } = await mock([], {});
  expect(agent.tools.map(({ name }) => name)).toEqual([
    "getCurrentTime",
    "buildGoogleCalendarCreateLink",
    "evalExpression",
    "getWeather",
  ]);
  await expect(agent.call("webSearch", { query: "q" })).rejects.toThrow(/BRAVE_API_KEY or SEARXNG_URL or GOOGLE/);
  expect((await ask(agent, "evalExpression", { expression: "x > 1", variables: '{"x": 0}' })).text).toBe("false");
});

describe("getWeather", () => {
  it("keeps the place's name as one path segment, and gives null for what is missing", async () => {
    const { agent, visits } = await mock([{ current_condition: [{ temp_C: "-3", humidity: "" }] }]);
    const weather = await agent.call("getWeather", { location: "Biel/Bienne?#" });
    expect(weather).toEqual({
      location: "Biel/Bienne?#",
      tempC: -3,
      humidity: null,
      windSpeed: null,
      windDirection: null,
    });
    await agent.call("getWeather", {});
    expect(visits.map(({ url }) => url)).toEqual(["/Biel%2FBienne%3F%23?format=j1", "/?format=j1"]);
  });

  it.each<[Canned, number, RegExp, number]>([
    ["", 200, /empty reply/, 1],
    ["<html>Sign in", 200, /not JSON/, 1],
    [{ current_condition: [{ temp_C: "" }] }, 200, /temp_C/, 1],
    [{ current_condition: [] }, 200, /current_condition/, 1],
    ["Unknown location; please try ~1,2", 200, /not found: "Atlantis"/, 1],
    [[500, "location not found: x"], 500, /not found: "Atlantis"/, 1],
    [[500, "upstream failed"], 500, /upstream failed\. Try again later/, 3],
    [[429, "", { "retry-after": "3600" }], 429, /Try again in 60 minutes/, 1],
    [null, 0, /closed/, 3],
  ])("on %j fails with %i", async (reply, status, message, requests) => {
    const { fails, visits } = await mock([reply]);
    expect(await fails("getWeather", { location: "Atlantis" })).toEqual(failure(status, message));
    expect(visits).toHaveLength(requests);
  });
});

describe("googlePseSearch", () => {
  const quota = (span: string): Canned => [429, { error: { message: `Quota exceeded for 'Queries per ${span}'` } }];

  it("passes Google's reply on, and refuses results that are out of reach", async () => {
    const reply = { items: [{ title: "T", link: "L" }], queries: { nextPage: [{ startIndex: 21 }] } };
    const { agent, visits } = await mock([reply]);
    expect(await agent.call("googlePseSearch", { query: "a&b", resultNum: 10, startPage: 11 })).toEqual(reply);
    await expect(agent.call("googlePseSearch", { query: "a", startPage: 98 })).rejects.toThrow(/past number 99/);
    expect(visits).toMatchObject([
      { path: "/customsearch/v1", query: { key: "google-key", cx: "engine", q: "a&b", num: "10", start: "11" } },
    ]);
  });

  it("waits out the minute's quota, but not the day's", async () => {
    const { agent, fails, waits } = await mock([quota("minute"), {}, quota("day")]);
    expect(await agent.call("googlePseSearch", { query: "q" })).toEqual({ items: [] });
    expect(await fails("googlePseSearch", { query: "q" })).toEqual(failure(429, /daily quota/));
    expect(waits).toEqual([1000]);
  });

  it.each<[Canned]>([[[403, ""]], [[404, ""]], [[503, ""]], ["<html>"], [{ error: {} }], [null]])(
    "names the other engines on %j",
    async (reply) => {
      const { fails } = await mock([reply]);
      expect((await fails("webSearch", { query: "q" })).message).toMatch(/2027-01-01.*BRAVE_API_KEY.*SEARXNG_URL/);
    },
  );

  it("stays valid JSON within the reply limit", async () => {
    const { agent } = await mock([{ items: Array(3).fill({ snippet: "x".repeat(700) }) }], KEYS, {
      limits: { replyChars: 2000 },
    });
    const [json, notice] = (await ask(agent, "googlePseSearch", { query: "q" })).content;
    expect([JSON.parse(json.text).items.length, notice.text]).toEqual([2, expect.stringContaining("startPage=3")]);
  });
});

describe("webSearch", () => {
  const [brave, searxng] = [{ BRAVE_API_KEY: "brave-key" }, { SEARXNG_URL: "MOCK/searx/" }];
  const search = { query: "q", count: 1, page: 3 };

  it.each([
    [
      { ...KEYS, ...searxng, ...brave },
      { web: { results: [{ title: "T", url: "U", description: "S" }] } },
      {
        path: "/res/v1/web/search",
        query: { q: "q", count: "1", offset: "2", text_decorations: "false" },
        headers: { "x-subscription-token": "brave-key" },
      },
    ],
    [
      { ...KEYS, ...searxng },
      { results: [null, { title: "No address" }, { title: "T", url: "U", content: "S" }, { url: "V" }] },
      { path: "/searx/search", query: { format: "json", pageno: "3" } },
    ],
    [KEYS, { items: [{ title: "T", link: "U", snippet: "S" }] }, { query: { num: "1", start: "3" } }],
  ])("gives the same hits from engine %#", async (env, reply, request) => {
    const { agent, visits } = await mock([reply], env);
    expect(await agent.call("webSearch", search)).toEqual([{ title: "T", url: "U", snippet: "S" }]);
    expect(visits).toMatchObject([request]);
  });

  it("takes Brave's silence for no hits, and knows its limits", async () => {
    const { agent } = await mock([{ type: "search" }], brave);
    expect(await agent.call("webSearch", search)).toEqual([]);
    await expect(agent.call("webSearch", { query: "a ".repeat(51) })).rejects.toThrow(/50 words/);
    await expect(agent.call("webSearch", { query: "a", page: 11 })).rejects.toThrow(/10 pages/);
  });

  it.each<[object, Canned, number, RegExp, number]>([
    [brave, [422, { error: { code: "SUBSCRIPTION_TOKEN_INVALID" } }], 422, /Check BRAVE_API_KEY/, 1],
    [brave, [429, { error: { code: "QUOTA_LIMITED" } }], 429, /quota is spent/, 1],
    [brave, [429, { error: { code: "RATE_LIMITED" } }], 429, /RATE_LIMITED/, 3],
    [searxng, [403, "<h1>Forbidden</h1>"], 403, /search\.formats/, 1],
    [searxng, [429, "Too Many Requests"], 429, /server\.limiter.*pass_ip in its limiter\.toml\.$/, 1],
    [searxng, [429, "", { "retry-after": "2" }], 429, /Try again in 2 s/, 3],
    [searxng, [500, { error: "search error" }], 500, /search error/, 3],
    [searxng, { results: [], unresponsive_engines: [["bing", "timeout"]] }, 200, /bing: timeout/, 1],
  ])("with %j on %j fails with %i", async (env, reply, status, message, requests) => {
    const { fails, visits } = await mock([reply], { ...env });
    expect(await fails("webSearch", search)).toEqual(failure(status, message));
    expect(visits).toHaveLength(requests);
  });
});

describe("openaiResponseGenerator", () => {
  const message = (text: string, phase?: string) => ({
    type: "message",
    phase,
    content: [{ type: "output_text", text }],
  });
  const done = { status: "completed", output: [message("Yes.")] };
  const cut = { status: "incomplete", incomplete_details: { reason: "max_output_tokens" } };

  it("walks the whole output, and says when it was cut off", async () => {
    const summary = ["One.", "Two."].map((text) => ({ type: "summary_text", text }));
    const output = [
      { type: "reasoning", summary },
      { type: "new" },
      message("Looking.", "commentary"),
      message("Yes."),
    ];
    const { agent } = await mock([
      { ...done, output },
      { ...done, ...cut },
    ]);
    const generate = () => agent.call("openaiResponseGenerator", { prompt: "p" });
    expect(await generate()).toEqual({ content: "Yes.", reasoning: "One.\n\nTwo." });
    expect(await generate()).toEqual({
      content: "Yes.",
      reasoning: "",
      incomplete: expect.stringMatching(/max_output/),
    });
  });

  it("goes to OPENAI_BASE_URL, unless the configuration names an address", async () => {
    const gateway = await openSite((response) => send(response, JSON.stringify(done)));
    const { agent, visits } = await mock([done], { ...KEYS, OPENAI_BASE_URL: `${gateway.url}/openai/` });
    // If the variable were ignored, the request would end at this proxy.
    vi.stubEnv("HTTPS_PROXY", (await closedSite()).url);
    for (const each of [agent, await scene().agent({ tools: ["services"] })]) {
      await each.call("openaiResponseGenerator", { prompt: "p" });
    }
    expect([visits, gateway.visits]).toMatchObject([[{ path: "/v1/responses" }], [{ path: "/openai/responses" }]]);
  });

  it("stores nothing, asks only reasoning models for a summary, and does without one if refused", async () => {
    const { agent, visits } = await mock([[400, { error: { param: "reasoning.summary" } }], done]);
    for (const model of [undefined, "gpt-4.1", "gpt-5-chat-latest", "o3"]) {
      await agent.call("openaiResponseGenerator", { prompt: "p", model });
    }
    const bodies = visits.map(({ body }) => JSON.parse(body));
    expect(bodies[0]).toEqual({ model: "gpt-5.4-mini", input: "p", store: false, reasoning: { summary: "auto" } });
    expect(bodies.map((body) => "reasoning" in body)).toEqual([true, false, false, false, true]);
    expect(visits[0]).toMatchObject({ path: "/v1/responses", headers: { authorization: "Bearer openai-key" } });
  });

  it.each<[Canned, number, RegExp, number]>([
    [{ output: [{ type: "message", content: [{ type: "refusal", refusal: "No." }] }] }, 200, /refused.*No\./, 1],
    [{ status: "failed", error: { code: "server_error", message: "Oops" } }, 200, /failed: Oops/, 1],
    [{ status: "queued" }, 200, /is queued/, 1],
    [cut, 200, /max_output_tokens/, 1],
    [{}, 200, /no text/, 1],
    [[401, { error: { message: "Wrong key openai-key" } }], 401, /Wrong key \*\*\*\. Check OPENAI_API_KEY/, 1],
    [[429, { error: { code: "insufficient_quota" } }], 429, /quota is spent/, 1],
    [[429, { error: { code: "rate_limit_exceeded" } }], 429, /Try again/, 3],
    [[409, ""], 409, /Try again/, 3],
    [[500, "", { "x-should-retry": "false" }], 500, /500/, 1],
    [null, 0, /may be billed/, 1],
  ])("on %j fails with %i", async (reply, status, message, requests) => {
    const { fails, visits } = await mock([reply]);
    expect(await fails("openaiResponseGenerator", { prompt: "p" })).toEqual(failure(status, message));
    expect(visits).toHaveLength(requests);
  });
});

describe("sendSlackMessage", () => {
  const env = { SLACK_WEBHOOK_URL: "MOCK/services/T/B/webhook-token" };

  it("escapes the text, and waits as long as a rate limit asks", async () => {
    const { agent, visits, waits } = await mock([[429, "", { "retry-after": "7" }], "ok"], env);
    expect(await agent.call("sendSlackMessage", { text: "<@U1> &lt; é" })).toEqual({ status: "ok" });
    expect([JSON.parse(visits[1].body), waits]).toEqual([{ text: "&lt;@U1&gt; &amp;lt; é" }, [7000]]);
  });

  it("takes a workflow's answer", async () => {
    const { agent } = await mock([{ ok: true }], env);
    expect(await agent.call("sendSlackMessage", { text: "t" })).toEqual({ status: "ok" });
  });

  it.each<[Canned, number, RegExp]>([
    [{ ok: false, error: "trigger_not_found" }, 200, /trigger_not_found.*Nothing was posted/],
    [[503, ""], 503, /may have been posted/],
    [null, 0, /may have been posted/],
    ["<html>Sign in", 200, /may have been posted/],
    [[410, "channel_is_archived"], 410, /channel_is_archived\. Nothing was posted/],
  ])("on %j does not post again", async (reply, status, message) => {
    const { fails, visits } = await mock([reply], env);
    expect(await fails("sendSlackMessage", { text: "t" })).toEqual(failure(status, message));
    expect(visits).toHaveLength(1);
  });

  it("tries again if it could not connect, but not after a timeout", async () => {
    const waits = skipWaits();
    const post = async (url: string) =>
      (await openAt(url, env, { web: { timeout: "500ms" } })).agent().call("sendSlackMessage", { text: "t" });
    await expect(post((await openSite(() => {})).url)).rejects.toThrow(/timed out.*may have been posted/);
    expect(waits).toEqual([]);
    await expect(post((await closedSite()).url)).rejects.toThrow(/refused/);
    expect(waits).toEqual([1000, 2000]);
  });
});

it("shows no secret in any result, error or audit entry, whatever a service echoes", async () => {
  let status = 200;
  let wrap = (echo: string) => echo;
  const site = await openSite((response, { url, headers, query }) => {
    const echo = `${url} ${JSON.stringify(headers)} ${query.key} ${encodeURIComponent(JSON.stringify([headers, query]))}`;
    send(response, wrap(echo), "application/json", status);
  });
  const wrappers = [
    (echo: string) => echo.slice(0, echo.lastIndexOf(" ")),
    (echo: string) => JSON.stringify({ error: { message: echo, detail: echo } }),
    (echo: string) =>
      JSON.stringify({
        [echo]: { echo },
        web: { results: [{ url: echo }] },
        output: [{ type: "message", content: [{ type: "output_text", text: echo }] }],
      }),
  ];
  const workspace = await openAt(site.url, {});
  const calls = {
    googlePseSearch: { query: "q" },
    webSearch: { query: "q" },
    openaiResponseGenerator: { prompt: "p" },
    sendSlackMessage: { text: "t" },
  };
  const middles = fc.string({ unit: fc.constantFrom(..."a1 +/=&%\"'\\.~*!:é"), maxLength: 8 });
  const masking = new Set<string>();
  skipWaits();
  await fc.assert(
    fc.asyncProperty(
      middles,
      fc.constantFrom(200, 400, 500),
      fc.constantFrom(...wrappers),
      async (middle, ...reply) => {
        [status, wrap] = reply;
        const secret = `HEAD${middle}TAIL`;
        for (const name of ["GOOGLE_API_KEY", "BRAVE_API_KEY", "OPENAI_API_KEY"]) vi.stubEnv(name, secret);
        vi.stubEnv("GOOGLE_PSE_ID", "id").stubEnv("SLACK_WEBHOOK_URL", `${site.url}/T/${encodeURIComponent(secret)}`);
        for (const [name, args] of Object.entries(calls)) {
          const { text } = await ask(workspace.agent(), name, args);
          expect(text).not.toMatch(/HEAD|TAIL/);
          if (text.includes("***")) masking.add(name);
        }
      },
    ),
    { numRuns: 60 },
  );
  expect(masking).toEqual(new Set(Object.keys(calls)));
  expect(JSON.stringify(await collect(workspace.activity()))).not.toMatch(/HEAD|TAIL/);
});
