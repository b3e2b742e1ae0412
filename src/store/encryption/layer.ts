import type { Session, Store } from "../store.js";

type Parts = Pick<Session, "files" | "contents" | "sql">;

/** `store` with some parts replaced, in each of its sessions too. */
export function layered(store: Store, replace: (inner: Session) => Partial<Parts>): Store {
  const around = (inner: Session): Session => ({
    ...inner,
    ...replace(inner),
    locked: (names, wait, work) => inner.locked(names, wait, (session) => work(around(session))),
  });
  return { ...store, ...around(store) };
}
