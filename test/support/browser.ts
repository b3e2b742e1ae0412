// A real Chromium, which is the system's own: nothing is downloaded.
import fs from "node:fs";
import { type Browser, chromium } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";

const executablePath = [process.env.CHROMIUM, "/usr/bin/chromium", "/usr/bin/chromium-browser"].find(
  (path) => path && fs.existsSync(path),
);

/** Why the tests that need a browser are skipped, if they are. */
export const browserMissing = executablePath ? undefined : "Chromium is not installed, and CHROMIUM names none";
if (browserMissing) console.warn(`${browserMissing}. The tests that need it are skipped.`);

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a page, and fails the test if it throws, breaks its security policy or asks another host for anything. */
export async function visit(link, options = {}) {
  browser ??= chromium.launch({ executablePath });
  const context = await (await browser).newContext(options);
  const faults = [];
  await context.route(
    (url) => url.origin !== new URL(link).origin,
    (route) => {
      faults.push(`It asked for ${route.request().url()}`);
      return route.abort();
    },
  );
  const page = await context.newPage();
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()),
  );
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(link);
  return page;
}
