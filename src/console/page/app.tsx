import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Overview } from "../views.js";
import { Activity } from "./activity/view.js";
import { Agents } from "./agents.js";
import { Changes } from "./changes/view.js";
import { Header, VIEW_NAMES } from "./header.js";
import { useLoaded } from "./loading.js";
import { Roots } from "./names.js";
import { Notice } from "./notices.js";
import { type Route, useRoute, type View } from "./route.js";
import { get, getToken, RequestError } from "./server.js";
import { SignIn } from "./sign-in.js";
import { Try } from "./try/view.js";

const HEARTBEAT_MS = 2000;

export function App(): JSX.Element {
  const route = useRoute();
  const [, setSignIns] = useState(0);
  const token = getToken();
  const { value: overview, error } = useLoaded(
    [token],
    async (signal) => (token ? get<Overview>("overview", {}, signal) : undefined),
    HEARTBEAT_MS,
  );
  if (!token || (error instanceof RequestError && error.status === 401)) {
    return <SignIn wasRefused={token !== ""} onToken={() => setSignIns((count) => count + 1)} />;
  }
  if (overview) return <Console overview={overview} route={route} error={error} />;
  return <main>{error && <Offline error={error} />}</main>;
}

function Console({ overview, route, error }: { overview: Overview; route: Route; error?: Error }): JSX.Element {
  // Decided once, so that a newcomer's first call does not take the form away.
  const [home] = useState<View>(overview.hasActivity ? "activity" : "try");
  const view = Object.hasOwn(VIEW_NAMES, route.view) ? (route.view as View) : home;
  const { filters } = route;
  useEffect(() => {
    document.title = `${VIEW_NAMES[view]} · Pinfold`;
  }, [view]);
  return (
    <Roots.Provider value={overview.roots}>
      <Header overview={overview} view={view} isLive={!error} />
      <main>
        <h1 class="unseen">{VIEW_NAMES[view]}</h1>
        {error && <Offline error={error} />}
        {view === "activity" && <Activity filters={filters} />}
        {view === "changes" && <Changes filters={filters} readOnly={overview.readOnly} />}
        {view === "agents" && <Agents readOnly={overview.readOnly} />}
        {view === "try" && <Try filters={filters} overview={overview} />}
      </main>
    </Roots.Provider>
  );
}

function Offline({ error }: { error: Error }): JSX.Element {
  return (
    <Notice tone="bad">
      <strong>{error.message}</strong> This page keeps trying, and goes on when the server is back.
    </Notice>
  );
}
