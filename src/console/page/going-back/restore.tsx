import type { JSX } from "preact";
import type { RestoreReport } from "../../../workspace/history/restore.js";
import type { Preview } from "../../views.js";
import { Files } from "../changes/files.js";
import { useAction, useLoaded } from "../loading.js";
import { Message, PathName } from "../names.js";
import { Caveats, Empty, Notice } from "../notices.js";
import { post } from "../server.js";
import { Dialog } from "./dialog.js";

interface Version {
  path: string;
  /** The id of the change that it comes before. */
  before: string;
}

export function RestoreDialog({ path, before, onClose }: Version & { onClose(): void }): JSX.Element {
  const preview = useLoaded([], (signal) => post<Preview<RestoreReport>>("restore/preview", { path, before }, signal));
  const restoring = useAction<RestoreReport>();
  const { effect, warnings = [], gap } = preview.value ?? {};
  const error = restoring.error ?? preview.error;
  const actions = (
    <>
      <SaveCopy path={path} before={before} label="Save it as a copy" />
      <button
        type="button"
        class="primary"
        disabled={!effect?.files.length || restoring.isBusy}
        onClick={() => restoring.start(() => post("restore", { path, before }))}
      >
        Restore
      </button>
    </>
  );
  return (
    <Dialog title="Restore this version" isDone={restoring.result !== undefined} actions={actions} onClose={onClose}>
      <div class="report" aria-busy={preview.isStale}>
        {error && <Notice tone="bad">{error.message}</Notice>}
        {restoring.result && <Notice tone="good">It is restored. That is a change too, and can be undone.</Notice>}
        <Caveats warnings={warnings} gap={gap} />
        {effect?.files.length === 0 && (
          <Empty icon="done" title="Nothing differs">
            The file is now as it was then.
          </Empty>
        )}
        {effect && effect.files.length > 0 && (
          <section>
            <h3>{restoring.result ? "What changed" : "What would change"}</h3>
            <Files effect={effect} />
          </section>
        )}
      </div>
    </Dialog>
  );
}

/** The copy is named after the change, and keeps its extension so that it opens as the file does. */
export function SaveCopy({ path, before, label }: Version & { label: string }): JSX.Element {
  const saving = useAction<RestoreReport>();
  const to = path.replace(/(?<![\\/])(\.[^.\\/]+)?$/, `.before-${before}$1`);
  if (saving.result) {
    return (
      <p role="status">
        Saved as <PathName path={to} />
      </p>
    );
  }
  if (saving.error) return <Message text={saving.error.message} />;
  return (
    <button
      type="button"
      disabled={saving.isBusy}
      onClick={() => saving.start(() => post("restore", { path, before, to }))}
    >
      {label}
    </button>
  );
}
