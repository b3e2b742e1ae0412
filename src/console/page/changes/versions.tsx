// A file's versions: one before each change to it.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { ChangesPage } from "../../views.js";
import { Opener } from "../going-back/dialog.js";
import { RestoreDialog } from "../going-back/restore.js";
import { useLoaded } from "../loading.js";
import { AgentName, PathName, Time } from "../names.js";
import { Empty, Problem } from "../notices.js";
import { linkTo } from "../route.js";
import { get } from "../server.js";
import { visible } from "../words.js";
import { ActionBadge } from "./summary.js";

const PAGE = 100;

export function Versions({
  path,
  newest,
  readOnly,
}: {
  path: string;
  newest: string | undefined;
  readOnly: boolean;
}): JSX.Element {
  const [limit, setLimit] = useState(PAGE);
  const { value, error } = useLoaded([newest, limit], (signal) => get<ChangesPage>("changes", { path, limit }, signal));
  if (!value) return error ? <Problem error={error} /> : <p class="waiting">Loading the versions…</p>;
  return (
    <>
      <header>
        <div>
          <h2>
            <PathName path={path} />
          </h2>
          <p class="facts">It can be put back as it was before any of these changes, whoever has changed it since.</p>
        </div>
      </header>
      {value.changes.length === 0 && <Empty icon="versions" title="History has no change to it" />}
      <ul class="version-list" aria-label="Versions">
        {value.changes.map((change) => (
          <li key={change.id}>
            <Time time={change.time} />
            <AgentName name={change.agent} />
            <ActionBadge change={change} />
            <a href={linkTo("changes", { id: change.id })}>{visible(change.prompt ?? change.label ?? change.id)}</a>
            <Opener label="Restore to before…" look="small" isOffered={!readOnly}>
              {(close) => <RestoreDialog path={path} before={change.id} onClose={close} />}
            </Opener>
          </li>
        ))}
      </ul>
      {value.more && (
        <button type="button" class="more" onClick={() => setLimit(limit + 2 * PAGE)}>
          Older versions
        </button>
      )}
    </>
  );
}
