import fc from "fast-check";
import { expect } from "vitest";
import { skipWhatNeedsPosix } from "./systems.js";

// Property tests are repeatable. Set PINFOLD_SEED to explore other inputs.
fc.configureGlobal({ seed: Number(process.env.PINFOLD_SEED ?? 1) });

// Left alone, `toMatchObject` takes a pattern for an empty object, which anything matches.
expect.addEqualityTesters([
  (actual, expected) =>
    expected instanceof RegExp && !(actual instanceof RegExp)
      ? typeof actual === "string" && actual.search(expected) >= 0
      : undefined,
]);

// A developer's own keys and proxies must not send a test to a real service.
for (const name of Object.keys(process.env)) {
  if (/_API_KEY$|_PROXY$|_BASE_URL$|^(SLACK_WEBHOOK_URL|SEARXNG_URL|GOOGLE_PSE_ID|TOOL_STUDIO_FS_BASE)$/i.test(name)) {
    delete process.env[name];
  }
}

// Nor may a framework's tracing.
for (const name of Object.keys(process.env)) if (/^(LANGSMITH|LANGCHAIN|OTEL)_/.test(name)) delete process.env[name];
Object.assign(process.env, { MASTRA_TELEMETRY_DISABLED: "1", MASTRA_OFFLINE: "1" });

skipWhatNeedsPosix();
