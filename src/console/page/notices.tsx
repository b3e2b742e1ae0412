import type { ComponentChildren, JSX } from "preact";
import { Icon, type IconName } from "./icons.js";
import { Message } from "./names.js";
import { RequestError } from "./server.js";

interface NoticeProps {
  tone: "good" | "warning" | "bad";
  children: ComponentChildren;
}

export function Notice({ tone, children }: NoticeProps): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
      <Icon name={tone === "good" ? "done" : "alert"} />
      <div>{children}</div>
    </div>
  );
}

/** Why a view could not load. That the server is gone is said once, above all views. */
export function Problem({ error }: { error: Error | undefined }): JSX.Element | null {
  if (!error || (error instanceof RequestError && error.status === 0)) return null;
  return <Notice tone="bad">{error.message}</Notice>;
}

interface EmptyProps {
  icon: IconName;
  title: string;
  children?: ComponentChildren;
}

export function Empty({ icon, title, children }: EmptyProps): JSX.Element {
  return (
    <div class="empty">
      <Icon name={icon} />
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

/** What an undo, a restore or a diff has to say besides its result. */
export function Caveats({ warnings, gap }: { warnings: string[]; gap?: string | undefined }): JSX.Element {
  return (
    <>
      {[...(gap ? [gap] : []), ...warnings].map((text) => (
        <Notice key={text} tone="warning">
          <Message text={text} />
        </Notice>
      ))}
    </>
  );
}
