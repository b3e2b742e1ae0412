import type { JSX } from "preact";
import type { Status } from "../../../store/records/audit.js";
import { count } from "../../../text/quantities.js";
import { type Filters, linkTo } from "../route.js";
import { STATUS_NAMES, showNumber, showTime } from "../words.js";
import { type Step, sumOf } from "./feed.js";

/** From the foot of a bar to its top. */
const STACK: Status[] = ["ok", "not_found", "conflict", "error", "limited", "denied"];

const TOTALS: [Status | undefined, string][] = [
  [undefined, "Calls"],
  ["denied", "Denied"],
  ["limited", "Alerts"],
  ["conflict", "Conflicts"],
  ["not_found", "Not found"],
  ["error", "Errors"],
];

interface Props {
  steps: Step[] | undefined;
  filters: Filters;
}

/** The chart's legend, and its sums. Each is a link that filters by its status. */
export function Totals({ steps, filters }: Props): JSX.Element {
  return (
    <div class="totals">
      {TOTALS.map(([status, name]) => {
        const total = steps && sumOf(steps, status ? [status] : STACK);
        return (
          <a
            key={name}
            class={total ? `total ${status ?? "all"}` : "total"}
            href={linkTo("activity", { ...filters, status, before: undefined })}
            aria-current={status === filters.status ? "true" : undefined}
          >
            <span>{name}</span>
            <strong>{total === undefined ? "–" : showNumber(total)}</strong>
          </a>
        );
      })}
    </div>
  );
}

export function Chart({ steps = [], filters }: Props): JSX.Element {
  const statuses = STACK.filter((status) => !filters.status || status === filters.status);
  const top = roundUp(Math.max(4, ...steps.map((step) => sumOf([step], statuses))));
  const [first, middle] = [steps[0], steps[steps.length >> 1]];
  return (
    <div class="chart" role="img" aria-label={`${count(sumOf(steps, statuses), "call")} over time`}>
      <div class="scale">
        <span>{showNumber(top)}</span>
        <span>0</span>
      </div>
      <div class="bars">
        {steps.map((step) => (
          <Bar key={step.time} step={step} statuses={statuses.filter((status) => step.calls[status])} top={top} />
        ))}
      </div>
      <div class="axis">
        <span>{first && showTime(first.time)}</span>
        <span>{middle && showTime(middle.time)}</span>
        <span>now</span>
      </div>
    </div>
  );
}

function Bar({ step, statuses, top }: { step: Step; statuses: Status[]; top: number }): JSX.Element {
  const lines = statuses.map((status) => `${STATUS_NAMES[status]}: ${showNumber(sumOf([step], [status]))}`);
  return (
    <div class="bar" title={[showTime(step.time), ...lines].join("\n")}>
      {statuses.map((status) => (
        <div key={status} class={status} style={{ height: `${(100 * sumOf([step], [status])) / top}%` }} />
      ))}
    </div>
  );
}

/** 37 becomes 40, and 1,234 becomes 1,500. */
function roundUp(amount: number): number {
  const unit = Math.max(1, 10 ** Math.floor(Math.log10(amount)) / 2);
  return Math.ceil(amount / unit) * unit;
}
