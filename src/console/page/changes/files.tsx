// A list of files, and then the diff of each.
import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { count } from "../../../text/quantities.js";
import type { FilesView, FileView } from "../../views.js";
import { PathName } from "../names.js";
import { ACTION_NAMES, showNumber } from "../words.js";
import { Diff } from "./diff.js";
import { parseDiff } from "./parse.js";

interface Props {
  effect: FilesView;
  /** Those in which an undo keeps later changes. */
  merged?: string[];
  /** What can be done with a file. */
  actions?: (file: FileView) => ComponentChildren;
}

export function Files({ effect: { files, more }, merged = [], actions }: Props): JSX.Element {
  const element = useRef<HTMLDivElement>(null);
  const show = (index: number): void => element.current?.querySelectorAll(".file-diff")[index]?.scrollIntoView();
  return (
    <div class="files" ref={element}>
      {files.length > 1 && (
        <ul class="file-list" aria-label="Files">
          {files.map((file, index) => (
            <li key={index}>
              <button type="button" onClick={() => show(index)}>
                <FileTitle file={file} />
              </button>
            </li>
          ))}
          {more > 0 && <li class="faint">…and {count(more, "more file")}. Filter by a folder to see them.</li>}
        </ul>
      )}
      {files.map((file, index) => (
        <section key={index} class="file-diff">
          <header>
            <FileTitle file={file} />
            {merged.includes(file.path) && <span class="badge good">Later changes stay</span>}
            {actions?.(file)}
          </header>
          <FileLines file={file} />
        </section>
      ))}
    </div>
  );
}

function FileTitle({ file: { path, from, action, added, removed, isUndone } }: { file: FileView }): JSX.Element {
  return (
    <span class={isUndone ? "file-title undone" : "file-title"}>
      <PathName path={from ?? path} to={from && path} />
      {(isUndone || action !== "edit") && (
        <span class={isUndone ? "badge" : `badge ${action}`}>{isUndone ? "Undone" : ACTION_NAMES[action]}</span>
      )}
      <Counts added={added} removed={removed} />
    </span>
  );
}

function FileLines({ file: { hunks, remarks } }: { file: FileView }): JSX.Element {
  const notes =
    hunks === undefined
      ? [...remarks, "Its lines are left out of so long a diff. Filter by its path to see them."]
      : remarks;
  return useMemo(
    () => <Diff rows={[...notes.map((text) => ({ kind: "note" as const, text })), ...parseDiff(hunks ?? "")]} />,
    [hunks, notes.join()],
  );
}

export function Counts({ added, removed }: Pick<FileView, "added" | "removed">): JSX.Element {
  return (
    <span class="counts">
      <ins>+{showNumber(added)}</ins> <del>−{showNumber(removed)}</del>
    </span>
  );
}

export function totalOf({ files }: FilesView): Pick<FileView, "added" | "removed"> {
  const sum = (key: "added" | "removed"): number => files.reduce((total, file) => total + file[key], 0);
  return { added: sum("added"), removed: sum("removed") };
}
