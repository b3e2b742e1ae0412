import { PinfoldError } from "../../errors.js";
import type { Place } from "../access/locate.js";
import type { Call } from "../call.js";
import { updateText } from "./write.js";

/** Makes the change from `base` to `revised` in the file as it is now. What others changed since `base` stays. */
export function mergeText(call: Call, place: Place, base: string, revised: string): Promise<string> {
  return updateText(call, place, async (now) => {
    if (now === base) return revised;
    if (revised === base) return now;
    const { mergeOut } = await import("../../text/diff/merge.js");
    // Making a change is taking out the one that leads back.
    const versions = { before: Buffer.from(revised), after: Buffer.from(base), now: Buffer.from(now) };
    const merge = await mergeOut(versions, call.signal);
    // The same change twice, as when two agents each add 1 to a count, would come out as one.
    if ("bytes" in merge && !merge.bytes.equals(versions.now)) return merge.bytes.toString();
    const where = "overlaps" in merge ? `, at line ${merge.overlaps[0]?.line} too,` : "";
    throw new PinfoldError("conflict", `${place.shown} has changed${where} since it was read. Read it again.`);
  });
}
