// node bench/console.mjs [ENTRIES]: the console in Chromium, with a long audit log and a diff of 20,000 lines.
// Every entry is from the last hour, so the first chart has to count them all.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DatabaseSync } from "@photostructure/sqlite";
import { chromium } from "playwright-core";
import { openWorkspace } from "../dist/index.js";
import { temporarySite } from "./site.mjs";

const ENTRIES = Number(process.argv[2] ?? 1_000_000);
const { root, state, serve } = temporarySite();
const audit = { maxSize: "10GB" };

const workspace = await openWorkspace({ roots: [root], state, audit });
const database = new DatabaseSync(join(state, "records.db"), { timeout: 10_000 });
database
  .prepare(
    `WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < :entries),
      calls AS (SELECT n, :root || '/folder-' || (n % 20) || '/file-' || (n % 1000) AS path FROM numbers)
    INSERT INTO audit (time, agent, op, status, place, size, conversation, tool, path, micros)
    SELECT CAST(:now - 3e6 + n * 3e6 / :entries AS INTEGER), 'agent-' || (n % 7), iif(n % 5, 'read', 'write'),
      iif(n % 101, 'ok', 'denied'), path, 200, 'c', iif(n % 5, 'Read', 'Edit'), path, 900 FROM calls`,
  )
  .run({ entries: ENTRIES, root, now: Date.now() });
database.close();
const lines = (word) => Array.from({ length: 10_000 }, (_, n) => `const ${word}${n} = compute(${n});\n`).join("");
await workspace.agent().files.write("long.txt", lines("before"));
await workspace.agent().files.write("long.txt", lines("after"));
await workspace.close();

const server = await serve({ audit });
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const page = await browser.newPage({ locale: "en" });

let [isRunning, longestWait] = [true, 0];
await fetch(`${server.origin}/health`);
const watching = (async () => {
  while (isRunning) {
    const started = performance.now();
    await (await fetch(`${server.origin}/health`)).text();
    longestWait = Math.max(longestWait, performance.now() - started);
    await sleep(20);
  }
})();

/** Goes to a view, and prints when each of the selectors has matched, in the page's own time. */
async function time(title, fragment, selectors) {
  const times = await page.evaluate(
    async ([fragment, selectors]) => {
      const started = performance.now();
      await new Promise((resolve) => {
        addEventListener("hashchange", () => setTimeout(resolve), { once: true });
        location.hash = fragment;
      });
      const when = async ([name, selector]) => {
        while (!document.querySelector(selector)) await new Promise(requestAnimationFrame);
        await new Promise(requestAnimationFrame);
        return `${name} ${Math.round(performance.now() - started)} ms`;
      };
      return Promise.all(Object.entries(selectors).map(when));
    },
    [fragment, selectors],
  );
  console.log(`${title}: ${times.join(", ")}`);
}

const ACTIVITY = { calls: '[aria-busy="false"] tbody tr', chart: '[aria-busy="false"] .bar div' };
await page.goto(server.link);
await page.getByRole("link", { name: "Try a tool" }).click();
await time("Activity", "#/activity", ACTIVITY);
for (const filter of ["agent=agent-3", "op=write&status=denied", "path=folder-7", "path=folder-7/file-7"]) {
  await time(`Activity with ${filter}`, `#/activity?${filter}`, ACTIVITY);
}
await time("Agents", "#/agents", { cards: ".agents .card" });
await time("A diff of 20,000 lines", "#/changes", { drawn: ".line.removed" });
isRunning = false;
await watching;
console.log(`The longest that another request waited: ${Math.round(longestWait)} ms`);
await browser.close();
await server.stop();
