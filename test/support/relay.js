// A proxy on loopback in front of a database, which counts round trips and can make each take longer.
import { once } from "node:events";
import { connect, createServer } from "node:net";

/**
 * Gives the `url` that leads through it. A round trip is an answer that the client waited for: requests that are sent
 * before the first of them is answered count as one. `delayMs` is added to each.
 */
export async function startRelay(url, delayMs = 0) {
  const { hostname, port } = new URL(url);
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (client) => {
    const database = connect({ host: hostname, port: Number(port || 5432), noDelay: true });
    let isAnswered = true;
    const later = (action) => (relay.delayMs > 0 ? setTimeout(action, relay.delayMs) : action());
    client.on("data", (data) => {
      if (isAnswered) relay.roundTrips++;
      isAnswered = false;
      database.write(data);
    });
    database.on("data", (data) =>
      later(() => {
        isAnswered = true;
        client.write(data);
      }),
    );
    client.on("close", () => database.end());
    database.on("close", () => later(() => client.end()));
    for (const socket of [client, database]) sockets.add(socket.on("error", () => {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const through = Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` });
  const relay = {
    url: through.href,
    delayMs,
    roundTrips: 0,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return relay;
}
