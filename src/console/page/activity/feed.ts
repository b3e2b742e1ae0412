// Keeps the newest entries and the chart's counts up to date, asking only for what is new.
import type { Status } from "../../../store/records/audit.js";
import type { Tally } from "../../../store/records/tally.js";
import type { ActivityPage } from "../../views.js";
import { type Loaded, useLoaded } from "../loading.js";
import type { Filters } from "../route.js";
import { get } from "../server.js";

const POLL_MS = 700;
const MOST_ENTRIES = 100;

/** With `before`, it is a page of older entries, which stands still. */
export function useFeed({ agent, op, status, path, before }: Filters): Loaded<ActivityPage> {
  const filter = { agent, op, status, path, before };
  async function load(signal: AbortSignal, last: ActivityPage | undefined): Promise<ActivityPage> {
    const page = await get<ActivityPage>("activity", { ...filter, after: last?.upTo }, signal);
    if (!last || page.more) return page;
    if (page.upTo === last.upTo) return last;
    const entries = [...page.entries, ...last.entries];
    return {
      upTo: page.upTo,
      entries: entries.slice(0, MOST_ENTRIES),
      more: last.more || entries.length > MOST_ENTRIES,
    };
  }
  return useLoaded([filter], load, before ? undefined : POLL_MS);
}

const MINUTE = 60_000;

export const SPANS = {
  "15m": { name: "Last 15 minutes", stepMs: MINUTE / 4, steps: 60 },
  "1h": { name: "Last hour", stepMs: MINUTE, steps: 60 },
  "24h": { name: "Last 24 hours", stepMs: 30 * MINUTE, steps: 48 },
  "7d": { name: "Last 7 days", stepMs: 180 * MINUTE, steps: 56 },
  "30d": { name: "Last 30 days", stepMs: 720 * MINUTE, steps: 60 },
};

export type SpanName = keyof typeof SPANS;

export interface Step {
  time: number;
  calls: Partial<Record<Status, number>>;
}

export interface Timeline {
  steps: Step[];
  upTo: number;
}

export function useTimeline({ agent, op, path }: Filters, span: SpanName): Loaded<Timeline> {
  const { stepMs, steps: length } = SPANS[span];
  const filter = { agent, op, path, stepMs };
  async function load(signal: AbortSignal, last: Timeline | undefined): Promise<Timeline> {
    const since = (Math.floor(Date.now() / stepMs) - length + 1) * stepMs;
    const { counts, upTo } = await get<Tally>("tally", { ...filter, since, after: last?.upTo }, signal);
    const steps = Array.from({ length }, (_, index): Step => {
      const time = since + index * stepMs;
      return { time, calls: { ...last?.steps.find((step) => step.time === time)?.calls } };
    });
    for (const { time, status, calls } of counts) {
      // The server's clock may be ahead of this one.
      const step = steps[Math.min((time - since) / stepMs, length - 1)];
      if (step) step.calls[status] = (step.calls[status] ?? 0) + calls;
    }
    return { steps, upTo };
  }
  return useLoaded([filter], load, POLL_MS);
}

export function sumOf(steps: readonly Step[], statuses: readonly Status[]): number {
  return steps.flatMap(({ calls }) => statuses.map((status) => calls[status] ?? 0)).reduce((a, b) => a + b, 0);
}
