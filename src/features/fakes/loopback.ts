import type { AddressInfo, Server } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Resolves to the free port that the server has taken. */
export function listenOnLoopback(server: Server): Promise<number> {
  return new Promise((resolve, reject) => {
    server
      .on('error', reject)
      .listen(0, LOOPBACK, () => resolve((server.address() as AddressInfo).port));
  });
}
