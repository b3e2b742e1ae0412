import type { JSX } from "preact";
import { formatDuration } from "../../../text/quantities.js";
import type { NumberedEntry } from "../../views.js";
import { AgentName, Message, PathName, Time } from "../names.js";
import { linkTo } from "../route.js";
import { STATUS_NAMES, visible } from "../words.js";

export function Table({ entries }: { entries: NumberedEntry[] }): JSX.Element {
  return (
    <table class="feed">
      <thead>
        <tr>
          {["Time", "Agent", "Tool", "Path", "Status", "Took"].map((name) => (
            <th key={name} scope="col" class={`for-${name.toLowerCase()}`}>
              {name}
            </th>
          ))}
          <th scope="col" class="for-change">
            <span class="unseen">Change</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {entries.map((entry) => (
          <Row key={entry.seq} entry={entry} />
        ))}
      </tbody>
    </table>
  );
}

function Row({ entry }: { entry: NumberedEntry }): JSX.Element {
  const { time, agent, tool, path, to, status, ms, message, changeId } = entry;
  return (
    <tr class={status}>
      <td class="for-time">
        <Time time={time} />
      </td>
      <td class="for-agent">
        <AgentName name={agent} />
      </td>
      <td class="for-tool" title={tool}>
        {visible(tool)}
      </td>
      <td class="for-path">
        {path !== null && <PathName path={path} to={to} />}
        {message && <Message text={message} />}
      </td>
      <td class="for-status">
        <span class={`badge ${status}`}>{STATUS_NAMES[status]}</span>
      </td>
      <td class="for-took">{ms < 1 ? "<1 ms" : formatDuration(ms)}</td>
      <td class="for-change">{changeId && <a href={linkTo("changes", { id: changeId })}>Diff</a>}</td>
    </tr>
  );
}
