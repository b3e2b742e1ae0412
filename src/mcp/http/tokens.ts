import { hash, randomBytes, timingSafeEqual } from "node:crypto";
import type { Config } from "../../config/schema.js";
import { PinfoldError } from "../../errors.js";

export type Credential = readonly [owner: string, token: string];

/** Bearer tokens, and whose each one is. */
export class Tokens {
  /** Digests are equally long, so comparing them takes the same time whatever is guessed. */
  readonly #digests: [owner: string, digest: Buffer][] = [];

  constructor(tokens: readonly Credential[]) {
    for (const [owner, token] of tokens) {
      if (typeof token !== "string" || !/^[!-~]([ -~]*[!-~])?$/.test(token)) {
        const message = `The token of "${owner}" cannot be sent in a header. Use printable ASCII, with no space at its ends.`;
        throw new PinfoldError("invalid", message);
      }
      const other = this.ownerOf(token) ?? owner;
      if (other !== owner) {
        throw new PinfoldError("invalid", `"${other}" and "${owner}" have the same token. Give each its own.`);
      }
      this.#digests.push([owner, digestOf(token)]);
    }
  }

  ownerOf(token: string): string | undefined {
    const digest = digestOf(token);
    return this.#digests.filter(([, known]) => timingSafeEqual(known, digest))[0]?.[0];
  }

  /** Whose token the request carries. */
  senderOf({ headers }: Request): string | undefined {
    const [, token] = /^Bearer +(.+)$/i.exec(headers.get("authorization") ?? "") ?? [];
    return token === undefined ? undefined : this.ownerOf(token);
  }
}

export function configuredTokens({ agents = {} }: Config): Credential[] {
  return Object.entries(agents).flatMap(([name, { token }]): Credential[] => (token ? [[name, token]] : []));
}

export function newToken(): string {
  return randomBytes(24).toString("base64url");
}

function digestOf(token: string): Buffer {
  return hash("sha256", token, "buffer");
}
