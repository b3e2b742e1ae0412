import { type Context, Hono } from "hono";
import * as z from "zod";
import type { WorkspaceHandle } from "../api/workspace.js";
import { describeIssues } from "../config/issues.js";
import { PinfoldError } from "../errors.js";
import { readJson } from "../mcp/http/body.js";
import { lastAuditSeq } from "../store/records/audit.js";
import { VERSION } from "../version.js";
import { activityPage, activityTally } from "./activity.js";
import { agentsView, lastSeen, toolsView } from "./agents.js";
import { changesPage, changeView, turnView } from "./changes.js";
import { previewRestore, previewUndo, undoChanges } from "./going-back.js";
import type { Overview } from "./views.js";

export type Setting = Pick<Overview, "servesMcp" | "firstAgent">;

const text = z.string().optional();
const whole = z.coerce.number().int().min(0);
const filter = z.object({ agent: text, op: text, status: text, path: text, after: whole.optional() });

const ACTIVITY = filter.extend({ before: whole.optional() });
const TALLY = filter.extend({ since: whole, stepMs: whole.min(1000) });
const CHANGES = z.object({ agent: text, path: text, limit: whole });
const TOOLS = z.object({ agent: z.string() });
const TURN = z.object({ turn: z.string(), agent: text, path: text });
const force = z.boolean().optional();
const UNDO = z.object({ ids: z.array(z.string()), paths: z.array(z.string()).optional(), force });
const PREVIEW = z.union([z.object({ agent: z.string(), since: z.number(), force }), UNDO]);
const RESTORE = z.object({ path: z.string(), before: z.string(), to: text });
const CALL = z.object({ agent: z.string(), conversation: z.string(), tool: z.string(), args: z.unknown().optional() });

/** What the page asks for. Whoever gets this far is the operator. */
export function apiRoutes(workspace: WorkspaceHandle, setting: Setting): Hono {
  const { roots, settings, store } = workspace.core;
  const query = <T>(c: Context, schema: z.ZodType<T>): T => checked(schema, c.req.query());
  const body = async <T>(c: Context, schema: z.ZodType<T>): Promise<T> =>
    checked(schema, await readJson(c.req.raw, settings.http.maxBodySize));

  return new Hono()
    .get("/overview", async (c) => {
      const hasActivity = (await lastSeen(workspace)) !== undefined;
      return c.json({
        ...setting,
        version: VERSION,
        roots,
        readOnly: settings.readOnly,
        hasActivity,
      } satisfies Overview);
    })
    .get("/latest", async (c) => c.json(await lastAuditSeq(store.sql)))
    .get("/activity", async (c) => c.json(await activityPage(workspace, query(c, ACTIVITY))))
    .get("/tally", async (c) => c.json(await activityTally(workspace, query(c, TALLY), c.req.raw.signal)))
    .get("/changes", async (c) => {
      const { limit, ...wanted } = query(c, CHANGES);
      return c.json(await changesPage(workspace, wanted, limit));
    })
    .get("/changes/:id", async (c) => c.json(await changeView(workspace, c.req.param("id"), c.req.raw.signal)))
    .get("/turn", async (c) => c.json(await turnView(workspace, query(c, TURN), c.req.raw.signal)))
    .post("/preview", async (c) => c.json(await previewUndo(workspace, await body(c, PREVIEW))))
    .post("/undo", async (c) => c.json(await undoChanges(workspace, await body(c, UNDO))))
    .post("/restore/preview", async (c) => c.json(await previewRestore(workspace, await body(c, RESTORE))))
    .post("/restore", async (c) => c.json(await workspace.restore(await body(c, RESTORE))))
    .get("/agents", async (c) => c.json(await agentsView(workspace, setting.firstAgent, c.req.raw.signal)))
    .get("/tools", async (c) => c.json(await toolsView(workspace, query(c, TOOLS).agent)))
    .post("/call", async (c) => {
      const { agent, conversation, tool, args } = await body(c, CALL);
      return Response.json(
        await workspace.agent(agent, { conversation }).answer(tool, args, { signal: c.req.raw.signal }),
      );
    });
}

function checked<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new PinfoldError("invalid", describeIssues(result.error, schema, input, "parameter"));
}
