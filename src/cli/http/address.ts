import { InvalidArgumentError } from "commander";

export interface Address {
  host: string;
  port: number;
}

export const LOOPBACK = "127.0.0.1";

/** `7480`, `0.0.0.0:7480` or `[::1]:7480`. Without a host, only this machine can connect. */
export function parseAddress(text: string): Address {
  const [, bracketed, plain, port] = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d{1,5})$/i.exec(text) ?? [];
  if (port === undefined || Number(port) > 65_535) {
    throw new InvalidArgumentError("Give a port from 0 to 65535, or a host and a port, such as 0.0.0.0:7480.");
  }
  return { host: bracketed ?? (plain || LOOPBACK), port: Number(port) };
}
