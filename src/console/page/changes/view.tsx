import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ChangesPage } from "../../views.js";
import { AgentFilter, PathFilter } from "../controls.js";
import { UndoSince } from "../going-back/undo-since.js";
import { Icon } from "../icons.js";
import { type Loaded, useLoaded } from "../loading.js";
import { Empty, Problem } from "../notices.js";
import { type Filters, goTo, linkTo } from "../route.js";
import { get, type Query } from "../server.js";
import { Detail } from "./detail.js";
import { Entries, type Opened, openedBy } from "./list.js";
import { TurnDetail } from "./turn.js";
import { Versions } from "./versions.js";

const PAGE = 50;
const POLL_MS = 1000;

export function Changes({ filters, readOnly }: { filters: Filters; readOnly: boolean }): JSX.Element {
  const { agent, path } = filters;
  const [limit, setLimit] = useState(PAGE);
  const list = useChanges({ agent, path, limit });
  const changes = list.value?.changes ?? [];
  const entries = list.value?.entries ?? [];
  const newest = changes[0]?.id;
  const top = list.isStale ? undefined : entries[0];
  // Until one is picked, the first that was seen stays open: Undo must not come to mean a newer change.
  const [first, setFirst] = useState<Partial<Opened>>();
  useEffect(() => setFirst(undefined), [agent, path]);
  useEffect(() => setFirst((kept) => kept ?? (top && openedBy(top))), [top?.id]);
  const isPicked = Boolean(filters.id ?? filters.turn ?? filters.file);
  const opened: Partial<Opened> = isPicked ? filters : (first ?? {});
  const { id, turn, file } = opened;
  const set = (name: string) => (value: string) => goTo("changes", { agent, path, [name]: value });
  const suspect = agent ?? changes.find((change) => change.op !== "undo" && change.agent !== "outside")?.agent;
  return (
    <>
      <div class="toolbar">
        <AgentFilter value={agent} seen={changes.map((change) => change.agent)} onChange={set("agent")} />
        <PathFilter value={path} onChange={set("path")} />
        {suspect && !readOnly && <UndoSince agent={suspect} label="Undo an agent's work…" />}
      </div>
      <Problem error={list.error} />
      {list.value && changes.length === 0 && !isPicked ? (
        <NoChanges isFiltered={Boolean(agent || path)} />
      ) : (
        <div class={isPicked ? "changes picked" : "changes"}>
          <nav class="card" aria-label="Changes" aria-busy={list.isStale}>
            <Entries entries={entries} opened={opened} filters={filters} />
            {list.value?.more && (
              <button type="button" class="more" onClick={() => setLimit(limit + 2 * PAGE)}>
                Older changes
              </button>
            )}
          </nav>
          <a class="back" href={linkTo("changes", { agent, path })}>
            <Icon name="back" />
            All changes
          </a>
          <article class="card detail" aria-label="The change">
            {file && <Versions key={file} path={file} {...{ newest, readOnly }} />}
            {turn && <TurnDetail key={turn} id={turn} {...{ newest, filters, readOnly }} />}
            {id && <Detail key={id} {...{ id, newest, filters, readOnly }} />}
          </article>
        </div>
      )}
    </>
  );
}

/** Every change has an audit entry, so history is searched again only when that log has grown. */
function useChanges(wanted: Query): Loaded<ChangesPage> {
  type Listed = ChangesPage & { latest: number };
  async function load(signal: AbortSignal, last: Listed | undefined): Promise<Listed> {
    const latest = await get<number>("latest", {}, signal);
    return latest === last?.latest ? last : { ...(await get<ChangesPage>("changes", wanted, signal)), latest };
  }
  return useLoaded([wanted], load, POLL_MS);
}

function NoChanges({ isFiltered }: { isFiltered: boolean }): JSX.Element {
  return (
    <div class="card">
      {isFiltered ? (
        <Empty icon="changes" title="No change matches">
          <a href={linkTo("changes")}>Clear the filters</a>
        </Empty>
      ) : (
        <Empty icon="changes" title="Nothing has been changed">
          Each change shows here as a diff that you can undo.{" "}
          <a href={linkTo("try", { tool: "Write" })}>Write a file</a> to see one.
        </Empty>
      )}
    </div>
  );
}
