import { expect, test, vi } from "vitest";
import { Secrets } from "../../config/secrets.js";
import { toLabel } from "./labels.js";

const label = (text, labels = true) => toLabel({ settings: { record: { labels } }, secrets: new Secrets({}) }, text);

test.each([
  ["API_KEY=abc123 npm test", "API_KEY=*** npm test"],
  ['export DB_PASSWORD="two words"; run', "export DB_PASSWORD=***; run"],
  ["deploy --token abc --fast", "deploy --token *** --fast"],
  ["curl -H 'Authorization: Bearer a.b-c' x", "curl -H 'Authorization: Bearer ***' x"],
  ["curl -u me:pass 'https://x.test/?apiKey=abc&q=1'", "curl -u me:*** 'https://x.test/?apiKey=***&q=1'"],
  ["psql postgres://me:p@ss@db/main", "psql postgres://me:***@db/main"],
  [`use ghp_${"a".repeat(36)} for it`, "use *** for it"],
  ["cat <<E\n\u001b[2Jline\nE", "cat <<E [2Jline E"],
])("%j is kept as %j", (text, kept) => expect(label(text)).toBe(kept));

test.each(["git log --author=me -- src/tokenizer.ts", "Fix the keyboard: it sticks", "sort -u a.txt"])(
  "%j stays",
  (text) => expect(label(text)).toBe(text),
);

test("a secret variable's value is masked, also across the cut", () => {
  vi.stubEnv("SHOP_SECRET", "correct-horse");
  expect(label(`${"a ".repeat(146)}correct-horse ${"b".repeat(1e6)}`)).toMatch(/a \*\*\* b+…$/);
  vi.unstubAllEnvs();
});

test("labels can be turned off", () => expect(label("make", false)).toBeUndefined());
