/** A JSON-RPC message, as far as it has been checked: it is an object. */
export interface Message {
  id?: unknown;
  method?: unknown;
  params?: Record<string, unknown> | null;
}

export type Send = (message: object) => Promise<void>;

/** The server's side of one client. */
export interface Connection {
  receive(message: Message): void;
  close(): Promise<void>;
}
