import type { JSX } from "preact";
import type { ActivityPage } from "../../views.js";
import { AgentFilter, PathFilter, Select } from "../controls.js";
import { Icon } from "../icons.js";
import { useLoaded } from "../loading.js";
import { AgentName, Message, Time } from "../names.js";
import { Empty, Notice, Problem } from "../notices.js";
import { type Filters, goTo, linkTo } from "../route.js";
import { get } from "../server.js";
import { OP_NAMES, STATUS_NAMES } from "../words.js";
import { Chart, Totals } from "./chart.js";
import { SPANS, type SpanName, sumOf, useFeed, useTimeline } from "./feed.js";
import { Table } from "./table.js";

const SPAN_CHOICES = Object.entries(SPANS).map(([span, { name }]) => [span, name] as const);

export function Activity({ filters }: { filters: Filters }): JSX.Element {
  const { agent, op, status, path, before } = filters;
  const span = Object.hasOwn(SPANS, filters.span ?? "") ? (filters.span as SpanName) : "1h";
  const timeline = useTimeline(filters, span);
  const feed = useFeed(filters);
  const steps = timeline.value?.steps;
  const alerts = sumOf(steps ?? [], ["limited"]);
  const set = (name: string) => (value: string) => goTo("activity", { ...filters, before: undefined, [name]: value });
  const pause = (): void => set("before")(before ? "" : String((feed.value?.upTo ?? 0) + 1));
  return (
    <>
      {alerts > 0 && <LastAlert filters={filters} alerts={alerts} />}
      <section class="card" aria-label="Calls over time" aria-busy={timeline.isStale}>
        <div class="summary">
          <Totals steps={steps} filters={filters} />
          <Select label="Time span" value={span} choices={SPAN_CHOICES} onChange={set("span")} />
        </div>
        <Chart steps={steps} filters={filters} />
      </section>
      <Problem error={feed.error ?? timeline.error} />
      <section class="card" aria-label="Calls" aria-busy={feed.isStale}>
        <div class="toolbar">
          <AgentFilter
            value={agent}
            seen={feed.value?.entries.map((entry) => entry.agent) ?? []}
            onChange={set("agent")}
          />
          <Select
            label="Operation"
            any="All operations"
            value={op}
            choices={Object.entries(OP_NAMES)}
            onChange={set("op")}
          />
          <Select
            label="Status"
            any="All statuses"
            value={status}
            choices={Object.entries(STATUS_NAMES)}
            onChange={set("status")}
          />
          <PathFilter value={path} onChange={set("path")} />
          <button type="button" onClick={pause}>
            <Icon name={before ? "try" : "pause"} />
            {before ? "Go live" : "Pause"}
          </button>
        </div>
        {feed.value && <Entries page={feed.value} filters={filters} />}
      </section>
    </>
  );
}

function Entries({ page, filters }: { page: ActivityPage; filters: Filters }): JSX.Element {
  const oldest = page.entries.at(-1);
  if (oldest) {
    return (
      <>
        <Table entries={page.entries} />
        {page.more && (
          <a class="more" href={linkTo("activity", { ...filters, before: oldest.seq })} onClick={() => scrollTo(0, 0)}>
            Older calls
          </a>
        )}
      </>
    );
  }
  return filters.agent || filters.op || filters.status || filters.path ? (
    <Empty icon="activity" title="No call matches">
      {filters.path && "A path is a whole file or folder name. "}
      <a href={linkTo("activity", { span: filters.span })}>Clear the filters</a>
    </Empty>
  ) : (
    <Empty icon="activity" title="No calls yet">
      Each call shows here as it happens, refusals too. <a href={linkTo("try")}>Try a tool</a> to see one.
    </Empty>
  );
}

function LastAlert({ filters, alerts }: { filters: Filters; alerts: number }): JSX.Element | null {
  const wanted = { agent: filters.agent, op: filters.op, path: filters.path, status: "limited" };
  const last = useLoaded([wanted, alerts], (signal) => get<ActivityPage>("activity", wanted, signal)).value?.entries[0];
  if (!last) return null;
  return (
    <Notice tone="warning">
      <strong>
        <AgentName name={last.agent} /> was stopped at <Time time={last.time} />.
      </strong>{" "}
      <Message text={last.message ?? ""} />
    </Notice>
  );
}
