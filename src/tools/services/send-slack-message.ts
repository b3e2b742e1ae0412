import * as z from "zod";
import { tool } from "../tool.js";
import { unset, urlVariable } from "./endpoints.js";
import { ask, refusal, type Service } from "./service.js";

/** Past this, Slack cuts a message without saying so. */
const MAX_CHARS = 40_000;
const MAY_BE_POSTED = "The message may have been posted, so it was not sent again. Look in the channel first";

/** A workflow's webhook answers in JSON, and a channel's with the word "ok". */
const verdictIn = (json: unknown): unknown => Object(json).ok;

const SLACK: Service = {
  name: "Slack",
  ifUnsure: MAY_BE_POSTED,
  complaint({ ok, status, json }) {
    // Nothing marks a repeat as one, so only a rate limit is safe to retry.
    if (status === 429) return {};
    if (status >= 500 || (ok && verdictIn(json) !== false)) return { retry: false, advice: MAY_BE_POSTED };
    return {
      advice: status === 400 ? "Nothing was posted" : "Nothing was posted. Check SLACK_WEBHOOK_URL and its channel",
    };
  },
};

export const sendSlackMessage = tool({
  name: "sendSlackMessage",
  description: "Posts a message to the Slack channel that is set up. It pings nobody, and cannot be taken back.",
  input: z.object({
    text: z.string().regex(/\S/, "expected some text").max(MAX_CHARS).describe("Best under 4,000 characters."),
  }),
  op: "call",
  annotations: { readOnlyHint: false, destructiveHint: false, idempotentHint: false, openWorldHint: true },
  lacks: () => unset("SLACK_WEBHOOK_URL"),
  async run({ text }, call): Promise<{ status: string }> {
    const escaped = text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
    const reply = await ask(SLACK, { url: new URL(urlVariable("SLACK_WEBHOOK_URL")), json: { text: escaped } }, call);
    if (!reply.ok || (reply.text !== "ok" && verdictIn(reply.json) !== true)) throw refusal(SLACK, reply);
    return { status: "ok" };
  },
});
