import { Hono } from "hono";
import type { WorkspaceHandle } from "../../api/workspace.js";
import { PinfoldError, toPinfoldError } from "../../errors.js";
import { hostGuard } from "./hosts.js";
import { refusal, refusalFor } from "./refusal.js";

/** What every server has: `/health`, and behind the Host and Origin checks whatever routes are added. */
export function createSite({ core }: WorkspaceHandle, bound: string): Hono {
  const guard = hostGuard({ names: core.settings.http.hosts, bound });
  const isWell = (): Promise<boolean> => core.store.sql.get("SELECT 1 AS well").then(Boolean, () => false);
  return (
    new Hono()
      // A load balancer's probe has no token and may send any Host, so this tells nothing but the status.
      .get("/health", async (c) => ((await isWell()) ? c.json({ status: "ok" }) : c.json({ status: "failing" }, 503)))
      .use(async (c, next) => guard(c.req.raw) ?? next())
      .notFound(() => refusal(404, "There is nothing at this address."))
      .onError((error) => refusalFor(new PinfoldError(toPinfoldError(error).code, core.secrets.mask(error.message))))
  );
}
