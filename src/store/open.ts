import type { Settings } from "../config/settings.js";
import { openDiskStore } from "./disk/index.js";
import type { Store } from "./store.js";

/** The store that the settings ask for. */
export function openStore(settings: Settings): Promise<Store> {
  return openDiskStore(settings.state);
}
