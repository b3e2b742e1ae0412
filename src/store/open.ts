import type { Settings } from "../config/settings.js";
import { openDiskStore } from "./disk/index.js";
import { keyless } from "./encryption/keyless.js";
import type { Store } from "./store.js";

/** The store that the settings ask for. The database's driver and the ciphers load only when they are configured. */
export async function openStore(
  settings: Pick<Settings, "state" | "base" | "store" | "encryption" | "ownKey">,
): Promise<Store> {
  const { encryption, ownKey } = settings;
  if (!encryption) return keyless(await openBare(settings));
  const { encrypted, loadKeyring } = await import("./encryption/index.js");
  const sources = { ...encryption, key: ownKey ?? encryption.key, base: settings.base };
  const keyring = await loadKeyring(sources);
  return encrypted(await openBare(settings), keyring, () => loadKeyring(sources));
}

async function openBare({ store, state }: Pick<Settings, "store" | "state">): Promise<Store> {
  return store ? (await import("./postgres/index.js")).openPostgresStore(store) : openDiskStore(state);
}
