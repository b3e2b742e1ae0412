// Planning for a path to hold what it once did, whatever is there now.
import type { Plan } from "../change/plan.js";
import type { State } from "./take-out.js";

export interface Rehearsal {
  dryRun?: boolean | undefined;
  /** In a dry run, it gets each plan that would be carried out. */
  onRehearsed?: ((plan: Plan) => void) | undefined;
}

const OWNER_MAY_FILL = 0o700;

export class Placing {
  readonly #plan: Plan;
  /** A folder that may not be written to gets its mode last, when it has been filled. */
  readonly #closedFolders = new Map<string, number>();

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  /** A folder that stays a folder keeps its entries. */
  async put(path: string, wanted: State): Promise<void> {
    const plan = this.#plan;
    const now = await plan.draft.look(path);
    if (now === wanted) return;
    const isSameKind = now?.kind === wanted?.kind && now?.kind !== "link";
    if (now && !isSameKind) await plan.remove(path);
    if (wanted?.kind !== "folder") return wanted && plan.put(path, wanted);
    const mode = wanted.mode === undefined ? undefined : wanted.mode | OWNER_MAY_FILL;
    if (wanted.mode !== undefined && wanted.mode !== mode) this.#closedFolders.set(path, wanted.mode);
    if (!now || !isSameKind) await plan.put(path, { ...wanted, mode });
    else if (mode !== undefined && mode !== now.mode) await plan.setFolderMode(path, now, mode);
  }

  async finish(): Promise<void> {
    for (const [path, mode] of [...this.#closedFolders].sort(([a], [b]) => b.length - a.length)) {
      const folder = await this.#plan.draft.look(path);
      if (folder?.kind === "folder") await this.#plan.setFolderMode(path, folder, mode);
    }
  }
}

/** Fails as the plan's steps would, if history has lost or damaged a content that they need. */
export async function checkKept({ steps }: Plan): Promise<void> {
  for (const { added } of steps) if (added?.atHand) await (await added.open()).close();
}
