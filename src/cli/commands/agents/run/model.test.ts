import { expect, test } from "vitest";
import { chooseModel } from "./model.js";

const configured = { provider: "openai", name: "a", baseUrl: "https://gateway.test/v1", apiKey: "key" };

test("keeps the configured key and address only for the same provider", () => {
  expect(chooseModel({ model: "openai:b" }, configured)).toEqual({ ...configured, name: "b" });
  expect(chooseModel({ model: "anthropic:b" }, configured)).toEqual({ provider: "anthropic", name: "b" });
});

test("finds Ollama at its usual port, unless told otherwise", () => {
  const ollama = { provider: "openai-compatible", name: "qwen3:8b", baseUrl: "http://localhost:11434/v1" };
  expect(chooseModel({ model: "ollama:qwen3:8b" }, undefined)).toEqual(ollama);
  expect(chooseModel({ model: "ollama:x", baseUrl: "http://gpu.test/v1" }, undefined).baseUrl).toBe(
    "http://gpu.test/v1",
  );
});

test.each([
  [{ model: "gpt-5" }, "PROVIDER:NAME"],
  [{ model: "openai:" }, "PROVIDER:NAME"],
  [{ model: "openai-compatible:m" }, "--base-url"],
  [{ model: "openai:m", baseUrl: "localhost:8000" }, "http or https"],
])("refuses %j", (flags, message) => {
  expect(() => chooseModel(flags, undefined)).toThrow(message);
});
