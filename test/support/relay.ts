import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface Relay {
  port: number;
  /** What clients have sent. A round trip is all that one sends before the server answers. */
  trips: Buffer[];
  /** Those after logging in, and before taking leave. */
  statements: () => Buffer[];
  bytesReceived: number;
  close: () => void;
}

/** Stands between clients and a server on loopback, and takes note of what passes. */
export async function relayTo(port: number): Promise<Relay> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true });
    let isAnswered = true;
    client.on('data', (bytes) => {
      relay.trips.push(isAnswered ? bytes : Buffer.concat([...relay.trips.splice(-1), bytes]));
      isAnswered = false;
    });
    upstream.on('data', ({ length }) => {
      relay.bytesReceived += length;
      isAnswered = true;
    });
    client.pipe(upstream).pipe(client);
    for (const socket of [client, upstream])
      sockets.add(socket.on('error', () => [client, upstream].forEach((each) => each.destroy())));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relay: Relay = {
    port: (server.address() as AddressInfo).port,
    trips: [],
    // PostgreSQL's messages for a statement begin with Q or P.
    statements: () => relay.trips.filter((trip) => 'QP'.includes(trip.toString('latin1', 0, 1))),
    bytesReceived: 0,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  return relay;
}
