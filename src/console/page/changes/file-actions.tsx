import type { JSX } from "preact";
import type { FileView } from "../../views.js";
import { Opener } from "../going-back/dialog.js";
import { UndoDialog } from "../going-back/undo.js";
import { Icon } from "../icons.js";
import { linkTo } from "../route.js";

/** `ids` are the changes that the file is shown for, or none if they cannot be undone from here. */
export function FileActions({ file: { path, from, isUndone }, ids }: { file: FileView; ids: string[] }): JSX.Element {
  const paths = from ? [path, from] : [path];
  return (
    <>
      <VersionsLink path={path} />
      <Opener label="Undo file…" look="small" isOffered={ids.length > 0 && !isUndone}>
        {(close) => <UndoDialog title="Undo this file" request={{ ids, paths }} onClose={close} />}
      </Opener>
    </>
  );
}

export function VersionsLink({ path }: { path: string }): JSX.Element {
  return (
    <a class="versions" href={linkTo("changes", { file: path })}>
      <Icon name="versions" />
      Versions
    </a>
  );
}
