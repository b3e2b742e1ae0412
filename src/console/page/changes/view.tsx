import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ChangesPage } from "../../views.js";
import { AgentFilter, PathFilter } from "../controls.js";
import { Icon } from "../icons.js";
import { type Loaded, useLoaded } from "../loading.js";
import { Empty, Problem } from "../notices.js";
import { type Filters, goTo, linkTo } from "../route.js";
import { get, type Query } from "../server.js";
import { Detail } from "./detail.js";
import { Summary } from "./summary.js";
import { UndoSince } from "./undo-since.js";

const PAGE = 50;
const POLL_MS = 1000;

export function Changes({ filters, readOnly }: { filters: Filters; readOnly: boolean }): JSX.Element {
  const { agent, path } = filters;
  const [limit, setLimit] = useState(PAGE);
  const list = useChanges({ agent, path, limit });
  const changes = list.value?.changes ?? [];
  const newest = list.isStale ? undefined : changes[0]?.id;
  // Until one is picked, the first that was seen stays open: Undo must not come to mean a newer change.
  const [first, setFirst] = useState<string>();
  useEffect(() => setFirst(undefined), [agent, path]);
  useEffect(() => setFirst((kept) => kept ?? newest), [newest]);
  const id = filters.id ?? first;
  const set = (name: string) => (value: string) => goTo("changes", { agent, path, [name]: value });
  const suspect = agent ?? changes.find((change) => change.action !== "undo")?.agent;
  return (
    <>
      <div class="toolbar">
        <AgentFilter value={agent} seen={changes.map((change) => change.agent)} onChange={set("agent")} />
        <PathFilter value={path} onChange={set("path")} />
        {suspect && !readOnly && <UndoSince agent={suspect} label="Undo an agent's work…" />}
      </div>
      <Problem error={list.error} />
      {list.value && changes.length === 0 && !filters.id ? (
        <NoChanges isFiltered={Boolean(agent || path)} />
      ) : (
        <div class={filters.id ? "changes picked" : "changes"}>
          <nav class="card" aria-label="Changes" aria-busy={list.isStale}>
            <ul class="change-list">
              {changes.map((change) => (
                <li key={change.id}>
                  <a
                    class="item"
                    href={linkTo("changes", { ...filters, id: change.id })}
                    aria-current={change.id === id}
                  >
                    <Summary change={change} />
                  </a>
                </li>
              ))}
            </ul>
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
            {id && (
              <Detail key={id} id={id} listed={changes.find((change) => change.id === id)} {...{ filters, readOnly }} />
            )}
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
