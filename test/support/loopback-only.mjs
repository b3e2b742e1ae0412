// Once this is imported, the process connects to nothing but loopback. Frameworks have telemetry and default addresses.
import net from "node:net";

/** The hosts that were refused. */
export const strayed = [];

const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...args) {
  const [first, second] = [args[0], args[1]].flat();
  const host = first?.host ?? (typeof second === "string" ? second : "localhost");
  if (["127.0.0.1", "::1", "localhost"].includes(host)) return connect.apply(this, args);
  strayed.push(host);
  process.exitCode = 1;
  process.nextTick(() => this.destroy(new Error(`The tests may not connect to ${host}.`)));
  return this;
};
