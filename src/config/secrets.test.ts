import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { configSchema } from "./schema.js";
import { Secrets } from "./secrets.js";

afterEach(() => vi.unstubAllEnvs());

function knowing(...values: string[]): Secrets {
  const secrets = new Secrets(configSchema.parse({}));
  secrets.add(...values);
  return secrets;
}

const json = (text: string) => JSON.stringify(text).slice(1, -1);
const ENCODERS = [
  encodeURIComponent,
  encodeURI,
  (text: string) => encodeURIComponent(text).replace(/%../g, (byte) => byte.toLowerCase()),
  (text: string) => new URLSearchParams({ "": text }).toString().slice(1),
  json,
  // As PHP, Python and Go write JSON.
  (text: string) => json(text).replaceAll("/", "\\/"),
  (text: string) =>
    json(text).replace(/[^ -~]|[<>&]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
];

it("masks a secret whole, after up to two rounds of URL or JSON encoding", () => {
  const middles = fc.string({
    unit: fc.oneof(fc.constantFrom(...' +/=%"\\\n<é😀$.(a'), fc.string({ unit: "binary", maxLength: 1 })),
  });
  fc.assert(
    fc.property(middles, fc.array(fc.constantFrom(...ENCODERS), { maxLength: 2 }), (middle, encoders) => {
      const secret = `key${middle}end`;
      const spelt = encoders.reduce((text, encode) => encode(text), secret);
      expect(knowing(secret).mask(`a=${spelt}&b=x${spelt}x`)).toBe("a=***&b=x***x");
    }),
    { numRuns: 2000 },
  );
});

it("leaves nothing of secrets that overlap", () => {
  expect(knowing("abcdef", "defghijk", "efghij").mask("(abcdefghijk)")).toBe("(***)");
});

it("masks a short secret only where it stands alone", () => {
  expect(knowing("x").mask("The next key is x, or key%3Dx.")).toBe("The next key is ***, or key%3D***.");
});

it("finds the secrets in the configuration and the environment", () => {
  vi.stubEnv("BRAVE_API_KEY", " brave-1\r\n").stubEnv("HTTPS_PROXY", "http://me:proxy%402@proxy.test");
  vi.stubEnv("SLACK_WEBHOOK_URL", "https://hooks.test/services/T/B/webhook-3");
  const config = configSchema.parse({
    agents: { a: { token: "token-4" } },
    model: { provider: "openai", name: "m", apiKey: "model-5", baseUrl: "https://m.test/?api-key=query-6&v=seven" },
    store: "postgres://me:store-8@db.test/files",
  });
  const text = "brave-1 proxy@2 /services/T/B/webhook-3 token-4 model-5 query-6 seven postgres://me:store-8@db.test";
  expect(new Secrets(config).mask(text)).toBe("*** *** *** *** *** *** seven postgres://me:***@db.test");
});

it("masks the keys and the strings of a value, at any depth", () => {
  expect(knowing("secret").maskValue({ secret: [1, null, { a: "a secret" }] })).toEqual({
    "***": [1, null, { a: "a ***" }],
  });
});
