// The view and its filters are in the address's fragment, so Back and reloading work.
import { useEffect, useState } from "preact/hooks";
import { type Query, takeTokenFromLink, toQuery } from "./server.js";

export type View = "activity" | "changes" | "agents" | "try";
export type Filters = Record<string, string | undefined>;

export interface Route {
  view: string;
  filters: Filters;
}

export function linkTo(view: View, filters: Query = {}): string {
  return `#/${view}${toQuery(filters)}`;
}

export function goTo(view: View, filters: Query = {}): void {
  location.hash = linkTo(view, filters);
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const update = (): void => setRoute(currentRoute());
    update();
    addEventListener("hashchange", update);
    return () => removeEventListener("hashchange", update);
  }, []);
  return route;
}

function currentRoute(): Route {
  takeTokenFromLink();
  const [, view = "", query] = /^#\/(\w+)(?:\?(.*))?$/.exec(location.hash) ?? [];
  return { view, filters: Object.fromEntries(new URLSearchParams(query)) };
}
