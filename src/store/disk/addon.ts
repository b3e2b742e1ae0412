// The system calls that Node lacks: kernel locks and extended attributes.
import { createRequire } from "node:module";
import { messageOf, PinfoldError } from "../../errors.js";

/** The binary inside fs-native-extensions, whose version is pinned. Its errors carry the system's `code`. */
interface Addon {
  tryLock(descriptor: number, offset: number, length: number, exclusive: boolean): void;
  unlock(descriptor: number, offset: number, length: number): void;
  listAttrsSync(descriptor: number): string[];
  getAttrSync(descriptor: number, name: string): ArrayBuffer | null;
  setAttrSync(descriptor: number, name: string, value: ArrayBufferLike, offset: number, length: number): void;
  removeAttrSync(descriptor: number, name: string): void;
}

let loaded: Addon | undefined;

/**
 * The package's own loader looks for a musl build on Alpine, and there is none. The Linux build needs only calls that
 * musl has too, and musl takes its need of libc.so.6 to mean itself. So one binary, with one kind of lock, serves both.
 */
export function addon(): Addon {
  const system = `${process.platform}-${process.arch}`;
  try {
    loaded ??= createRequire(import.meta.url)(
      `fs-native-extensions/prebuilds/${system}/fs-native-extensions.node`,
    ) as Addon;
    return loaded;
  } catch (cause) {
    const message =
      `Pinfold cannot lock files on this system (${system}): ${messageOf(cause).split("\n")[0]}. ` +
      "It runs on Linux, macOS and Windows, on x64 and arm64. On one of those, install it again.";
    throw new PinfoldError("unsupported", message, { cause });
  }
}
