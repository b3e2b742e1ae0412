import { generateText } from "ai";
import { afterEach, expect, it, vi } from "vitest";
import {
  closedSite,
  openProxy,
  openSite,
  resolverOf,
  send,
  sendCompletion,
  sendJson,
} from "../../../test/support/sites.js";
import { Network } from "../network.js";
import { explainModelFailure } from "./failures.js";
import { loadModel } from "./load.js";
import type { ModelSetting } from "./setting.js";

afterEach(() => vi.unstubAllEnvs());

async function generate(setting: ModelSetting, env = {}): Promise<string> {
  const network = new Network({ mode: "blocked", allow: [] }, { resolve: resolverOf(), env });
  try {
    return (await generateText({ model: await loadModel(setting, network), prompt: "Hello", maxRetries: 0 })).text;
  } catch (error) {
    throw explainModelFailure(error, setting);
  }
}

it("speaks to OpenAI and Anthropic, with the key from the setting or the environment", async () => {
  const usage = { input_tokens: 1, output_tokens: 1 };
  const content = [{ type: "output_text", text: "Hi", annotations: [] }];
  const api = await openSite((response, { path }) =>
    path === "/v1/responses"
      ? sendJson(response, { created_at: 1, output: [{ type: "message", role: "assistant", id: "1", content }], usage })
      : sendJson(response, { type: "message", content: [{ type: "text", text: "Hi" }], usage }),
  );
  vi.stubEnv("ANTHROPIC_API_KEY", "from-env\n");
  const print = vi.spyOn(console, "info");
  expect(await generate({ provider: "openai", name: "m", baseUrl: `${api.url}/v1`, apiKey: "given" })).toBe("Hi");
  expect(await generate({ provider: "anthropic", name: "m", baseUrl: `${api.url}/v1` })).toBe("Hi");
  expect(api.visits).toMatchObject([
    { headers: { authorization: "Bearer given" } },
    { path: "/v1/messages", headers: { "x-api-key": "from-env" } },
  ]);
  expect(print).not.toHaveBeenCalled();
});

it.each(["", "/", "/v1", "/v1/"])("finds Anthropic's API from an address that ends in '%s'", async (end) => {
  const reply = { type: "message", content: [], usage: { input_tokens: 1, output_tokens: 1 } };
  const api = await openSite((response) => sendJson(response, reply));
  vi.stubEnv("ANTHROPIC_BASE_URL", `${api.url}/gateway${end}`);
  await generate({ provider: "anthropic", name: "m", apiKey: "k" });
  expect(api.visits).toMatchObject([{ path: "/gateway/v1/messages" }]);
});

it("takes a Responses reply without its bookkeeping, and skips what it does not know", async () => {
  const content = [{ type: "novel" }, { type: "output_text", text: "Hi" }];
  const api = await openSite((response) =>
    sendJson(response, { output: [{ type: "novel" }, { type: "message", content }] }),
  );
  expect(await generate({ provider: "openai", name: "m", baseUrl: api.url, apiKey: "k" })).toBe("Hi");
});

it("takes a Messages reply without its bookkeeping", async () => {
  const api = await openSite((response) => sendJson(response, { content: [{ type: "text", text: "Hi" }] }));
  expect(await generate({ provider: "anthropic", name: "m", baseUrl: api.url, apiKey: "k" })).toBe("Hi");
});

it("does not ask again once the quota is spent", async () => {
  const api = await openSite((response) => sendJson(response, { error: { code: "insufficient_quota" } }, 429));
  const network = new Network({ mode: "blocked", allow: [] });
  const model = await loadModel({ provider: "openai", name: "m", baseUrl: api.url, apiKey: "k" }, network);
  await expect(generateText({ model, prompt: "Hello" })).rejects.toThrow(/quota is spent/);
  expect(api.visits).toHaveLength(1);
});

it("gives a model of specification v4 its pictures in that form", async () => {
  const usage = { inputTokens: {}, outputTokens: {} };
  const doGenerate = vi.fn().mockResolvedValue({ content: [], finishReason: { unified: "stop" }, usage, warnings: [] });
  const own = { specificationVersion: "v4", provider: "p", modelId: "m", doGenerate };
  const model = await loadModel(own, new Network({ mode: "blocked", allow: [] }));
  await generateText({ model, messages: [{ role: "user", content: [{ type: "image", image: "AAAA" }] }] });
  expect(doGenerate.mock.calls[0][0].prompt).toMatchObject([{ content: [{ data: { type: "data", data: "AAAA" } }] }]);
});

it("asks Anthropic for no more without a stream than its own SDK would, and for more than 4,096", async () => {
  const api = await openSite((response) => sendJson(response, { content: [] }));
  for (const name of ["claude-sonnet-4-6", "m"])
    await generate({ provider: "anthropic", name, baseUrl: api.url, apiKey: "k" });
  expect(api.visits.map(({ body }) => JSON.parse(body).max_tokens)).toEqual([16_000, 16_000]);
});

it("lets the SDK try a dropped connection again", async () => {
  const api = await openSite((response, _, count) =>
    count === 1 ? response.destroy() : sendCompletion(response, "Hi"),
  );
  const network = new Network({ mode: "blocked", allow: [] });
  const model = await loadModel({ provider: "openai-compatible", name: "m", baseUrl: api.url }, network);
  expect((await generateText({ model, prompt: "Hello" })).text).toBe("Hi");
});

it("goes through the proxy", async () => {
  const proxy = await openProxy((response) => sendCompletion(response, "Hi"));
  const setting = { provider: "openai-compatible", name: "m", baseUrl: "http://models.test/v1" } as const;
  expect(await generate(setting, { HTTP_PROXY: proxy.url })).toBe("Hi");
});

it("says what is missing before it sends anything", async () => {
  const { url: baseUrl } = await closedSite();
  await expect(generate({ provider: "openai", name: "m", baseUrl })).rejects.toThrow(/Set OPENAI_API_KEY/);
  await expect(generate({ provider: "openai-compatible", name: "m" })).rejects.toThrow(/model\.baseUrl/);
  await expect(generate({ provider: "openai-compatible", name: "m", baseUrl })).rejects.toThrow(
    /did not answer.*refused/,
  );
});

it.each([
  [401, '{"error":{"message":"Bad key."}}', /HTTP 401: Bad key\. Check the key in model\.apiKey/],
  [404, '{"error":{"message":"No model m"}}', /No model m\. Check the model's name/],
  [429, "slow down", /slow down\. Wait/],
  [502, "<p>".repeat(500), /HTTP 502: a long reply/],
  [200, '{"status":"failed","error":{"code":"server_error","message":"It broke."}}', /m failed: It broke\.$/],
  [200, "<html>", /HTTP 200: <html>.*base URL/],
])("explains HTTP %i", async (status, body, message) => {
  const api = await openSite((response) => send(response, body, "application/json", status));
  await expect(generate({ provider: "openai", name: "m", baseUrl: api.url, apiKey: "k" })).rejects.toThrow(message);
});
