import type { Config } from "../../config/schema.js";
import type { WorkspaceCore } from "../core.js";

/** As much of a workspace as a look needs. A hook opens no more, since loading the rest takes longer than the look. */
export interface Recorder extends Pick<WorkspaceCore, "store" | "roots" | "guarded" | "secrets"> {
  readonly settings: Pick<Config, "record" | "store"> & { limits: Pick<Config["limits"], "lockTimeout"> };
  readonly retention: Pick<WorkspaceCore["retention"], "wrote">;
}
