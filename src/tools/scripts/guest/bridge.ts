// The functions in this folder run inside QuickJS. They are sent there as source text, so each must stand alone: it may
// use its arguments, types and the language's own globals, and nothing else from any module.
// A script can tamper with all of it, so no rule is kept here.

/** The global that `throw` statements are made to call, with their line and their value. */
export const THROWN = "__thrown";

export interface Thrown {
  /** Absent if what was thrown is not an Error. */
  name?: string | undefined;
  message: string;
  stack?: string | undefined;
  line?: number | undefined;
}

export type Reply = { value: unknown } | { error: { name: string; message: string; code?: string | undefined } };

export type PartName = "url" | "text" | "intl" | "crypto" | "fetch" | "html" | "log";
export type IntlKind = "DateTimeFormat" | "NumberFormat" | "RelativeTimeFormat" | "ListFormat" | "Collator";
export type DateMethod = "toLocaleString" | "toLocaleDateString" | "toLocaleTimeString";
export type Locales = string | string[] | null | undefined;
export type Options = object | null | undefined;

export interface Parsers {
  csv(text: string, options?: { header?: boolean; delimiter?: string } | null): unknown;
  yaml(text: string): unknown;
  xml(text: string): unknown;
}

export interface HtmlDocuments {
  parseHtml(html: string, url?: string | null): number;
  select(id: number, css: string): number[];
  attribute(id: number, name: string): string | null;
  describe(id: number, aspect: "text" | "tagName" | "html" | "outerHtml"): string;
  change(id: number, how: "remove" | "append" | "after", text: string): void;
}

export interface BuiltIns {
  source(part: PartName): string;
  url(address: string, base?: string | null, change?: [part: string, value: string]): Record<string, string>;
  parseQuery(query: string): [string, string][];
  writeQuery(pairs: [string, string][]): string;
  encode(text: string): string;
  openDecoder(label: string, options: { fatal: boolean; ignoreBOM: boolean }): { id: number; encoding: string };
  decode(id: number, binary: string, stream: boolean): string;
  atob(text: string): string;
  btoa(binary: string): string;
  intlMethods(): Record<IntlKind, string[]>;
  /** A number among `args` comes as its text in a list, because JSON has no NaN and no Infinity. */
  intl(kind: IntlKind, locales: Locales, options: Options, method: string, args: unknown[]): unknown;
  localeDate(method: DateMethod, time: number | null, locales: Locales, options: Options): string;
  uuid(): string;
  random(size: number): string;
  /** With a key, an HMAC. */
  digest(algorithm: string, binary: string, key?: string): string;
}

/** What depends on the call under way. */
export interface CallServices {
  log(text: string): void;
  useFile(method: string, ...args: unknown[]): unknown;
  /** Starts a request, and gives its id. */
  request(url: string, options: object): number;
  /** Waits until a request ends. */
  response(): [id: number, reply: Reply];
  end(ending: { json: string } | { thrown: Thrown }): void;
}

/** All that a script's thread does for it. */
type Services = BuiltIns & Parsers & HtmlDocuments & CallServices;

export interface Guest {
  /** Throws what the service threw. */
  ask<Name extends keyof Services>(name: Name, ...args: Parameters<Services[Name]>): ReturnType<Services[Name]>;
  /** The reply's value, or else its error is thrown. `stack` is that of the place that asked. */
  open(reply: Reply, stack?: string): unknown;
  /** Compiled on first use, so that a small script starts quickly. */
  part<Name extends PartName>(name: Name): Parts[Name];
  /** As JSON, with a Set as a list, a Map as an object and a BigInt as text. */
  stringify(value: unknown): string | undefined;
  lastUrl?: string;
}

export type Bytes = ArrayBuffer | ArrayBufferView | number[];

export interface Parts {
  url: { URL: unknown; URLSearchParams: abstract new () => object };
  text: {
    TextEncoder: unknown;
    TextDecoder: unknown;
    atob: unknown;
    btoa: unknown;
    /** A character for each byte. Text is taken as UTF-8. */
    toBinary(bytes: Bytes | string): string;
    toBytes(binary: string): Uint8Array;
  };
  intl: { Intl: unknown };
  crypto: { crypto: unknown };
  fetch: { fetch: unknown; takeResponse(): void };
  html: { parse(html: unknown, baseUrl?: unknown): unknown };
  log: { format(values: unknown[]): string };
}

export type Method = (...args: unknown[]) => unknown;
