import type { JSX } from "preact";
import { formatSize } from "../../text/quantities.js";
import type { AgentsView, AgentView } from "../views.js";
import { UndoSince } from "./going-back/undo-since.js";
import { useLoaded } from "./loading.js";
import { AgentName, Time } from "./names.js";
import { Problem } from "./notices.js";
import { linkTo } from "./route.js";
import { get } from "./server.js";
import { visible } from "./words.js";

const POLL_MS = 3000;
/** From this share of a quota on, its bar warns. */
const NEARLY_FULL = 0.8;

export function Agents({ readOnly }: { readOnly: boolean }): JSX.Element {
  const { value, error } = useLoaded([], (signal) => get<AgentsView>("agents", {}, signal), POLL_MS);
  const isOpenToAll = value?.agents.some((agent) => agent.mayConnect && !agent.permissions);
  return (
    <>
      <Problem error={error} />
      {value?.shared && (
        <section class="card shared" aria-label="All agents together">
          <h2>All agents together</h2>
          <Usage {...value.shared} />
        </section>
      )}
      <div class="agents">
        {value?.agents.map((agent) => (
          <Agent key={agent.name} agent={agent} readOnly={readOnly} />
        ))}
      </div>
      {isOpenToAll && (
        <p class="faint">
          List agents under <code>agents</code> in the config file to give each its own paths, tools, quota and token.
        </p>
      )}
    </>
  );
}

function Agent({ agent, readOnly }: { agent: AgentView; readOnly: boolean }): JSX.Element {
  const { name, mayConnect, permissions, tools, lastSeen } = agent;
  return (
    <section class="card" aria-label={name}>
      <header>
        <h2>
          <AgentName name={name} />
        </h2>
        <span class="faint">
          {lastSeen ? (
            <>
              Last call <Time time={lastSeen} />
            </>
          ) : (
            "No calls yet"
          )}
        </span>
      </header>
      {mayConnect ? (
        <dl>
          <dt>Reads</dt>
          <Names names={permissions?.read} />
          <dt>Writes</dt>
          <Names names={readOnly ? [] : permissions?.write} />
          <dt>Executables</dt>
          <dd>{permissions?.execute === false || readOnly ? "May not change them" : "May change them"}</dd>
          <dt>Tools</dt>
          <Names names={tools} />
        </dl>
      ) : (
        <p class="faint">This name is in the records, but not among this server's agents.</p>
      )}
      <Usage bytes={agent.bytes} quota={agent.quota} />
      <footer>
        <a href={linkTo("activity", { agent: name })}>Activity</a>
        <a href={linkTo("changes", { agent: name })}>Changes</a>
        {mayConnect && <a href={linkTo("try", { agent: name })}>Try</a>}
        {!readOnly && <UndoSince agent={name} label="Undo since…" />}
      </footer>
    </section>
  );
}

function Names({ names }: { names: string[] | undefined }): JSX.Element {
  if (!names?.length) return <dd>{names ? "Nothing" : "All that is not denied"}</dd>;
  return (
    <dd class="chips">
      {names.map((name) => (
        <code key={name}>{visible(name)}</code>
      ))}
    </dd>
  );
}

function Usage({ bytes, quota }: { bytes: number; quota: number | undefined }): JSX.Element {
  const share = quota === undefined ? 0 : Math.min(1, bytes / Math.max(1, quota));
  return (
    <div class="usage">
      <p>
        <span>
          <strong>{formatSize(bytes)}</strong>{" "}
          {quota === undefined ? "in files it changed last" : `of ${formatSize(quota)}`}
        </span>
        <span class="faint">{quota === undefined ? "No quota" : `${Math.floor(share * 100)}% of the quota`}</span>
      </p>
      {quota !== undefined && (
        <div class={share >= NEARLY_FULL ? "gauge full" : "gauge"}>
          <div style={{ width: `${share * 100}%` }} />
        </div>
      )}
    </div>
  );
}
