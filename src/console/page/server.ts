// Requests to the server that sent this page.

export type Query = Record<string, string | number | undefined>;

/** The server's answer that something went wrong, or with status 0 that it did not answer. */
export class RequestError extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

const TOKEN = "pinfold-token";

/** The token stays with this tab, and leaves the address so that it is not copied or bookmarked with it. */
export function takeTokenFromLink(): void {
  if (!location.hash.startsWith("#token=")) return;
  setToken(new URLSearchParams(location.hash.slice(1)).get("token") ?? "");
  history.replaceState(null, "", location.pathname);
}

export function setToken(token: string): void {
  // What a header cannot hold is in no token, and would make every request throw.
  sessionStorage.setItem(TOKEN, token.trim().replace(/[^ -~]/g, "?"));
}

export function getToken(): string {
  return sessionStorage.getItem(TOKEN) ?? "";
}

export function toQuery(parameters: Query): string {
  const given = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined || value === "" ? [] : [[name, String(value)]],
  );
  return given.length > 0 ? `?${new URLSearchParams(given)}` : "";
}

export function get<T>(path: string, parameters: Query, signal: AbortSignal): Promise<T> {
  return send(path + toQuery(parameters), { signal });
}

export function post<T>(path: string, body: object, signal: AbortSignal | null = null): Promise<T> {
  return send(path, { method: "POST", body: JSON.stringify(body), signal });
}

async function send<T>(path: string, init: RequestInit): Promise<T> {
  const headers = { Authorization: `Bearer ${getToken()}`, "Content-Type": "application/json" };
  const response = await fetch(`api/${path}`, { ...init, headers }).catch(() => {
    throw new RequestError(0, init.signal?.aborted ? "It was cancelled." : "The server does not answer.");
  });
  if (response.ok) return response.json();
  const refusal = await response.json().catch(() => undefined);
  throw new RequestError(response.status, refusal?.error?.message ?? `The server answered ${response.status}.`);
}
