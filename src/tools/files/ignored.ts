// What `includeIgnored` means.
import type { VisibleOptions } from "../../workspace/find/visible.js";

export const skipFor = (includeIgnored = false): VisibleOptions["skip"] => (includeIgnored ? "git" : "ignored");

/** For an empty result. */
export function ignoredHint(includeIgnored = false): string {
  return includeIgnored ? "" : " What .gitignore names was skipped; set includeIgnored to look there too.";
}
