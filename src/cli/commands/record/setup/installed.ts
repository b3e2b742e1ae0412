// Where Pinfold is in the clients' settings.
import type { Client } from "../../../../clients/client.js";
import { CLIENTS } from "../../../../clients/index.js";
import { messageOf } from "../../../../errors.js";
import { type Loaded, load, targetsOf, withoutPinfold } from "./files.js";
import { ownProgram } from "./launch.js";

export interface Installation {
  client: Client;
  path: string;
  hasHooks: boolean;
  hasTools: boolean;
  problem?: string | undefined;
}

/** In the project's settings, and in the user's. */
export async function installationsOf(project: string): Promise<Installation[]> {
  const found = new Map<string, Installation>();
  for (const client of CLIENTS) {
    for (const target of [project, undefined].flatMap((place) => targetsOf(client, { serve: [], hook: [] }, place))) {
      const where = { client, path: target.path };
      try {
        const file = await load(target);
        const parts = { hasHooks: holds(file, "hook"), hasTools: holds(file, "server") };
        if (parts.hasHooks || parts.hasTools) found.set(file.path, { ...where, ...parts, problem: problemIn(file) });
      } catch (error) {
        found.set(target.path, { ...where, hasHooks: false, hasTools: false, problem: messageOf(error) });
      }
    }
  }
  return [...found.values()];
}

function holds(file: Loaded, kind: "hook" | "server"): boolean {
  if (typeof file.content === "string") return kind === "hook" && file.text !== "";
  return withoutPinfold({ ...file, content: file.content.filter((entry) => entry.kind === kind) }) !== file.text;
}

/** A path is quoted in several ways, none of which touches its letters. */
function problemIn({ text }: Loaded): string | undefined {
  const bare = (words: string): string => words.replace(/[^\p{L}\p{N}]/gu, "");
  if (bare(text).includes(bare(ownProgram()[1])) && bare(text).includes(bare(ownProgram()[0]))) return undefined;
  return 'It starts another Node or Pinfold than this one. If either has moved, run "pinfold setup" again.';
}
