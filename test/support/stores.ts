// Every kind of store, opened in a scratch place.
import { randomBytes, randomUUID } from "node:crypto";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDiskStore } from "../../src/store/disk/index.js";
import { encrypted } from "../../src/store/encryption/index.js";
import { Keyring } from "../../src/store/encryption/keyring.js";
import { openPostgresStore } from "../../src/store/postgres/index.js";
import type { Attributes, Guard, Session, Store } from "../../src/store/store.js";
import { bytesSource, readAll } from "../../src/text/source.js";
import { newChangeId } from "../../src/workspace/change/id.js";
import { poolerMissing, startPooler } from "./pooler.js";
import { postgresMissing, startPostgres } from "./postgres.js";

export interface Place {
  /** Opens one more store over the same files and records. */
  open(): Promise<Store>;
  newRoot(store: Store): Promise<string>;
  /** Closes its stores and deletes it. */
  remove(): Promise<void>;
}

function placeOf(base: string, open: () => Promise<Store>, remove: () => unknown): Place {
  const stores: Store[] = [];
  return {
    async open() {
      const store = await open();
      stores.push(store);
      return store;
    },
    async newRoot({ files }) {
      const root = join(base, randomUUID());
      await files.makeFolder(root, {});
      return root;
    },
    async remove() {
      for (const store of stores) await store.close();
      await remove();
    },
  };
}

export async function diskPlace(): Promise<Place & { state: string }> {
  const base = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "pinfold-store-")));
  const state = join(base, "state");
  const remove = (): void => fs.rmSync(base, { recursive: true });
  return { ...placeOf(base, () => openDiskStore(state), remove), state };
}

async function postgresPlace(): Promise<Place> {
  const postgres = await startPostgres();
  const url = await postgres.newDatabase();
  return placeOf("/", () => openPostgresStore(url), postgres.remove);
}

async function pooledPlace(): Promise<Place> {
  const postgres = await startPostgres();
  const pooler = await startPooler(postgres);
  const url = pooler.before(await postgres.newDatabase());
  return placeOf(
    "/",
    () => openPostgresStore(url),
    () => pooler.remove().then(postgres.remove),
  );
}

function withKey(place: Place): Place {
  const keyring = new Keyring(randomBytes(32), []);
  return { ...place, open: async () => encrypted(await place.open(), keyring) };
}

export const STORE_KINDS: { name: string; prepare(): Promise<Place>; unavailable?: string | undefined }[] = [
  { name: "disk", prepare: diskPlace },
  { name: "encrypted disk", prepare: () => diskPlace().then(withKey) },
  { name: "PostgreSQL", prepare: postgresPlace, unavailable: postgresMissing },
  { name: "encrypted PostgreSQL", prepare: () => postgresPlace().then(withKey), unavailable: postgresMissing },
  { name: "PostgreSQL behind a pooler", prepare: pooledPlace, unavailable: poolerMissing },
];

export { newChangeId };

export async function guardFor({ files }: Session, path: string): Promise<Guard> {
  return { changeId: newChangeId(), version: (await files.stat(path))?.version };
}

export async function put(session: Session, path: string, content: string | Buffer, attributes: Attributes = {}) {
  await session.files.write(path, bytesSource(Buffer.from(content)), attributes, await guardFor(session, path));
}

export async function read({ files }: Session, path: string): Promise<Buffer> {
  const file = await files.open(path);
  try {
    return await readAll(file);
  } finally {
    await file.close();
  }
}
