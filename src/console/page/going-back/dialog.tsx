import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { Icon } from "../icons.js";

interface OpenerProps {
  label: string;
  look?: "primary" | "small";
  /** Without it there is nothing more to do, but a dialog that is open stays so. */
  isOffered?: boolean;
  children(close: () => void): ComponentChildren;
}

/** A button that opens a dialog. */
export function Opener({ label, look, isOffered = true, children }: OpenerProps): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      {isOffered && (
        <button type="button" class={look} onClick={() => setOpen(true)}>
          <Icon name="undo" />
          {label}
        </button>
      )}
      {isOpen && children(() => setOpen(false))}
    </>
  );
}

interface DialogProps {
  title: string;
  isDone: boolean;
  /** The buttons beside Cancel, until it is done. */
  actions: ComponentChildren;
  children: ComponentChildren;
  onClose(): void;
}

export function Dialog({ title, isDone, actions, children, onClose }: DialogProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    dialog.current?.showModal();
    // A link in it leads to something behind it.
    addEventListener("hashchange", onClose);
    return () => removeEventListener("hashchange", onClose);
  }, []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <h2>{title}</h2>
      {children}
      <footer>
        <button type="button" onClick={() => dialog.current?.close()}>
          {isDone ? "Close" : "Cancel"}
        </button>
        {!isDone && actions}
      </footer>
    </dialog>
  );
}
