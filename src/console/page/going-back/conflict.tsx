// Why a change was left alone, with its lines side by side, and the ways out.
import type { JSX } from "preact";
import type { Overlap } from "../../../text/diff/merge.js";
import { count } from "../../../text/quantities.js";
import type { UndoReport } from "../../../workspace/history/undo/index.js";
import { Message, PathName } from "../names.js";
import { linkTo } from "../route.js";
import { visible } from "../words.js";
import { SaveCopy } from "./restore.js";

const MOST_FILES = 10;

interface Props {
  conflict: UndoReport["conflicts"][number];
  onForce: (() => void) | undefined;
}

export function Conflict({ conflict: { change, message, files }, onForce }: Props): JSX.Element {
  if (files.length === 0) return <Message text={message} />;
  return (
    <div class="clashes">
      {files.slice(0, MOST_FILES).map(({ path, reason, by, overlaps }) => (
        <section key={path}>
          <p>
            <PathName path={path} /> <Message text={`${reason}.`} />{" "}
            {by && <a href={linkTo("changes", { id: by.id })}>See that change</a>}
          </p>
          {overlaps.map((overlap) => (
            <SideBySide key={overlap.line} overlap={overlap} />
          ))}
          <div class="sentence">
            {onForce && (
              <button type="button" onClick={onForce}>
                {files.length > 1 ? `Let the old content win in all ${files.length}` : "Let the old content win"}
              </button>
            )}
            <SaveCopy path={path} before={change.id} label="Save the old content beside it" />
          </div>
        </section>
      ))}
      {files.length > MOST_FILES && <p>So have {count(files.length - MOST_FILES, "more file")}.</p>}
    </div>
  );
}

function SideBySide({ overlap: { line, before, after, now } }: { overlap: Overlap }): JSX.Element {
  const sides = [
    ["Before the change", "removed", before],
    ["After it", "added", after],
    [`Now, at line ${line}`, "warning", now],
  ] as const;
  return (
    <div class="sides">
      {sides.map(([title, tone, lines]) => (
        <figure key={title} class={tone}>
          <figcaption>{title}</figcaption>
          <pre>{lines.length > 0 ? lines.map(visible).join("\n") : <i>nothing</i>}</pre>
        </figure>
      ))}
    </div>
  );
}
