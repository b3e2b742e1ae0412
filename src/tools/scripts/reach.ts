import type { Settings } from "../../config/settings.js";
import { messageOf } from "../../errors.js";
import { NetworkPolicy } from "../../net/guard/policy.js";
import type { Annotations } from "../tool.js";
import { type Spec, unusable } from "./spec.js";

const KEYS = { mode: "sandboxOverrides.networkMode", allow: "sandboxOverrides.hostsAllow" };

/** What a script has declared. The agent's permissions and the workspace's network settings still apply. */
export interface Reach {
  fileRead: boolean;
  fileWrite: boolean;
  hosts: NetworkPolicy;
  /** Code that never names `fetch` does not get it, so that a script which only reads can truly be marked so. */
  namesFetch: boolean;
  annotations: Annotations;
}

export function reachOf(spec: Spec, { network, readOnly }: Settings): Reach {
  const { networkMode, hostsAllow = [], fileRead, fileWrite } = spec.sandboxOverrides ?? {};
  const isListed = networkMode === "allowlist" && !hostsAllow.includes("*");
  const openMode = isListed ? "allowlist" : "strict";
  const mode = networkMode === "blocked" ? "blocked" : openMode;
  const namesFetch = /\bfetch\b/.test(spec.code);
  const openWorldHint = namesFetch && mode !== "blocked" && network.mode !== "blocked";
  // In a read-only workspace, `fetch` only reads.
  const readOnlyHint = !fileWrite && (readOnly || !openWorldHint);
  try {
    return {
      fileRead: fileRead ?? false,
      fileWrite: fileWrite ?? false,
      hosts: new NetworkPolicy({ mode, allow: isListed ? hostsAllow : [] }, KEYS),
      namesFetch,
      annotations: { readOnlyHint, ...(!readOnlyHint && { destructiveHint: true }), openWorldHint },
    };
  } catch (error) {
    throw unusable(spec, messageOf(error));
  }
}
