import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Notice } from "./notices.js";
import { setToken } from "./server.js";

export function SignIn({ wasRefused, onToken }: { wasRefused: boolean; onToken(): void }): JSX.Element {
  const [typed, setTyped] = useState("");
  function submit(event: Event): void {
    event.preventDefault();
    setToken(typed.replace(/^.*#token=/, ""));
    onToken();
  }
  return (
    <main class="sign-in">
      <form class="card" onSubmit={submit}>
        <img src="icon.svg" alt="" />
        <h1>Pinfold console</h1>
        <p class="faint">Open the link that the server printed when it started, or paste the operator's token here.</p>
        {wasRefused && (
          <Notice tone="bad">
            That is not the console's token. An agent's does not open it, and a printed one ends with its server.
          </Notice>
        )}
        <input
          type="password"
          aria-label="Operator token"
          placeholder="Operator token"
          autocomplete="off"
          required
          value={typed}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
        <button type="submit" class="primary">
          Open
        </button>
      </form>
    </main>
  );
}
