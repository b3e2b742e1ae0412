import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { scene } from "./support/scene.js";
import { openSite, send, sendJson } from "./support/sites.js";

async function run(name: string, args: string[], env = {}): Promise<string> {
  const t = scene();
  const options = { cwd: t.root, env: { ...t.env, ...env } };
  return (await promisify(execFile)(process.execPath, [resolve("examples", name), ...args], options)).stdout;
}

it("searches, then summarises", async () => {
  const results = [{ title: "Tides", url: "https://tides.test/", content: "Turbines in the firth." }];
  const output = [{ type: "message", content: [{ type: "output_text", text: "There are turbines [1]." }] }];
  const mock = await openSite((response, { path }) =>
    sendJson(response, path === "/search" ? { results } : { output }),
  );
  const env = { SEARXNG_URL: mock.url, OPENAI_BASE_URL: mock.url, OPENAI_API_KEY: "key-for-a-mock" };
  expect(await run("search-and-summarise.mjs", ["tidal", "power"], env)).toBe(
    "There are turbines [1].\n\n[1] https://tides.test/\n",
  );
  expect(mock.visits).toMatchObject([{ query: { q: "tidal power" } }, { body: expect.stringContaining("the firth") }]);
});

it("posts the weather to Slack only past the limit", async () => {
  const weather = await openSite((response) => sendJson(response, { current_condition: [{ temp_C: "36" }] }));
  const slack = await openSite((response) => send(response, "ok", "text/plain"));
  const env = { WEATHER_BASE_URL: weather.url, SLACK_WEBHOOK_URL: `${slack.url}/services/T/B/token-for-a-mock` };
  expect(await run("weather-alert.mjs", ["Seville", "36"], env)).toContain("No alert");
  expect(await run("weather-alert.mjs", ["Seville", "9"], env)).toContain("Posted");
  expect(slack.visits.map(({ body }) => JSON.parse(body).text)).toEqual([
    "It is 36 °C in Seville, above the limit of 9 °C.",
  ]);
});

it("reads the time, then links a meeting on the next day", async () => {
  const [time, link] = (await run("meeting-link.mjs", ["Review", "Asia/Kolkata"])).split("\n");
  const tomorrow = new Date(Date.parse(time.slice(6, 16)) + 86_400_000).toISOString().slice(0, 10).replaceAll("-", "");
  expect(new URL(link).searchParams.get("dates")).toBe(`${tomorrow}T043000Z/${tomorrow}T050000Z`);
});
