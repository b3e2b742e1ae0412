import { Hono } from "hono";
import type { WorkspaceHandle } from "../api/workspace.js";
import { unauthorized } from "../mcp/http/refusal.js";
import { Tokens } from "../mcp/http/tokens.js";
import { OPERATOR } from "../workspace/access/policy.js";
import { apiRoutes, type Setting } from "./api.js";
import { assetRoutes } from "./assets.js";

/** The page runs its own script and no other, and the browser lets no string become markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self' data:",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

const HEADERS = {
  "Content-Security-Policy": POLICY.join("; "),
  "X-Content-Type-Options": "nosniff",
  "Referrer-Policy": "no-referrer",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Cache-Control": "no-store",
};

/** The page at `/`, and its data under `/api` for whoever has the operator's token. */
export async function consoleRoutes(workspace: WorkspaceHandle, token: string, setting: Setting): Promise<Hono> {
  const tokens = new Tokens([[OPERATOR, token]]);
  return new Hono()
    .use(async (c, next) => {
      await next();
      for (const [name, value] of Object.entries(HEADERS)) c.res.headers.set(name, value);
    })
    .route("/", await assetRoutes())
    .use("/api/*", async (c, next) =>
      tokens.senderOf(c.req.raw) ? next() : unauthorized("That is not the console's token."),
    )
    .route("/api", apiRoutes(workspace, setting));
}
