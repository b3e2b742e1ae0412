import { denied } from "../../errors.js";
import { findRoute, type Route, type Surroundings } from "../route.js";
import { closedKind } from "./addresses.js";
import { hostOf } from "./hosts.js";
import type { NetworkPolicy } from "./policy.js";

export interface Guard {
  policy: NetworkPolicy;
  /** A script's own policy. It can refuse more hosts, and opens none. */
  narrower?: NetworkPolicy | undefined;
}

/** The route to a URL that a model or a script chose, or a refusal. It connects to nothing. */
export async function admit(url: URL, { policy, narrower }: Guard, surroundings: Surroundings): Promise<Route> {
  if (url.protocol !== "http:" && url.protocol !== "https:") {
    throw denied(`only http and https URLs can be fetched, not ${url.protocol} ones.`);
  }
  if (url.username || url.password) throw denied("a URL must not hold credentials. Remove the part before the @.");
  narrower?.check(url);
  policy.check(url);
  const route = await findRoute(url, surroundings);
  if (!policy.names(url)) for (const address of route.addresses) refuseClosed(url, address);
  return route;
}

function refuseClosed(url: URL, address: string): void {
  const kind = closedKind(address);
  if (!kind) return;
  const verb = hostOf(url) === address ? "is" : "resolves to";
  throw denied(
    `${url.hostname} ${verb} a ${kind} address. To reach it, the user can add "${url.host}" to network.allow.`,
  );
}
