// What QuickJS lacks, worked out by this thread. None of it touches a file or the network.
// Bytes come and go as strings with a character for each.
import { createHash, createHmac, randomBytes, randomUUID } from "node:crypto";
import iconv from "iconv-lite";
import type { BuiltIns, IntlKind, Locales, Options } from "../guest/bridge.js";
import { PARTS } from "../guest/parts.js";

const URL_PARTS = "href origin protocol username password host hostname port pathname search hash".split(" ");
const DATE_METHODS = ["toLocaleString", "toLocaleDateString", "toLocaleTimeString"];
const INTL_METHODS: Record<IntlKind, string[]> = {
  DateTimeFormat: ["format", "formatToParts", "formatRange"],
  NumberFormat: ["format", "formatToParts"],
  RelativeTimeFormat: ["format", "formatToParts"],
  ListFormat: ["format", "formatToParts"],
  Collator: ["compare"],
};
const RANDOM_BYTES = 65_536;

const bytesOf = (binary: string): Buffer => Buffer.from(String(binary), "latin1");

/** A name that a script sent picks a member of one of this thread's objects only if it is on a list. */
function allow<Name extends string>(name: Name, names: string[]): Name {
  if (names.includes(name)) return name;
  throw new TypeError(`The sandbox has no ${name}.`);
}

/** For `hour12`, Node 20 counts midnight as 24 in American English, and noon as 0 in British. Later ones do neither. */
function withHourCycle(locales: Locales, options: Options): object | undefined {
  const { hour12, ...others } = Object(options);
  if (hour12 === undefined) return options ?? undefined;
  const twelve = /^ja\b/.test([locales].flat()[0] ?? "") ? "h11" : "h12";
  return { ...others, hourCycle: hour12 ? twelve : "h23" };
}

/** Made anew for each script, so that none finds what another left. */
export function builtIns(): BuiltIns {
  const formats = new Map<string, object>();
  const decoders: ((bytes: Buffer, stream: boolean) => string)[] = [];
  return {
    source: (part) => `(${PARTS[allow(part, Object.keys(PARTS))]})`,

    url(address, base, change) {
      const url = new URL(address, base ?? undefined);
      if (change) Reflect.set(url, allow(change[0], URL_PARTS), change[1]);
      return Object.fromEntries(URL_PARTS.map((part) => [part, Reflect.get(url, part)]));
    },
    parseQuery: (query) => [...new URLSearchParams(query)],
    writeQuery: (pairs) => String(new URLSearchParams(pairs)),

    encode: (text) => Buffer.from(String(text)).toString("latin1"),
    openDecoder(label, options) {
      const decoder = new TextDecoder(label, options);
      const { encoding } = decoder;
      // Node 20 reads windows-1252 as Latin-1, and loses the euro sign.
      const decode = (bytes: Buffer, stream: boolean): string =>
        encoding === "windows-1252" ? iconv.decode(bytes, encoding) : decoder.decode(bytes, { stream });
      return { id: decoders.push(decode) - 1, encoding };
    },
    decode: (id, binary, stream) => decoders[Number(id)]?.(bytesOf(binary), stream) ?? "",
    atob: (text) => atob(text),
    btoa: (binary) => btoa(binary),

    intlMethods: () => INTL_METHODS,
    intl(kind, locales, options, method, args) {
      allow(kind, Object.keys(INTL_METHODS));
      allow(method, ["resolvedOptions", ...INTL_METHODS[kind]]);
      const key = JSON.stringify([kind, locales, options]);
      const format =
        formats.get(key) ?? Reflect.construct(Intl[kind], [locales ?? undefined, withHourCycle(locales, options)]);
      formats.set(key, format);
      return format[method](...args.map((arg) => (Array.isArray(arg) && kind !== "ListFormat" ? Number(arg[0]) : arg)));
    },
    localeDate: (method, time, locales, options) =>
      new Date(time ?? Number.NaN)[allow(method, DATE_METHODS)](locales ?? undefined, withHourCycle(locales, options)),

    uuid: () => randomUUID(),
    random(size) {
      if (size > RANDOM_BYTES) throw new RangeError(`getRandomValues fills at most ${RANDOM_BYTES} bytes.`);
      return randomBytes(size).toString("latin1");
    },
    digest(algorithm, binary, key) {
      if (!/^SHA-(1|256|384|512)$/i.test(algorithm)) throw new TypeError("Use SHA-1, SHA-256, SHA-384 or SHA-512.");
      const name = algorithm.replace("-", "");
      const hash = typeof key === "string" ? createHmac(name, bytesOf(key)) : createHash(name);
      return hash.update(bytesOf(binary)).digest().toString("latin1");
    },
  };
}
