// What a hook needs only now and then, and so loads only then.
import { type Settings, toSettings } from "../../../../config/settings.js";
import { Retention } from "../../../../workspace/history/retention.js";
import type { Recorder } from "../../../../workspace/record/recorder.js";

export { readSettings } from "../../../../config/settings.js";

/** A sweep of a full history takes a while, so it waits for a turn's end. */
export async function sweep(
  { store, roots }: Recorder,
  settings: Settings = toSettings({}, "The configuration"),
): Promise<void> {
  const retention = new Retention(store, roots, settings);
  await retention.adopt();
  retention.sweepIfDue();
  await retention.finish();
}
