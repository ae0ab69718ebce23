import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';

/** A loopback proxy that holds back all that the database sends, so that each round trip takes that much longer. */
export async function withDelay(url: string, delayMs: number): Promise<{ url: string; close(): void }> {
  const { hostname: host, port } = new URL(url);
  const proxy = createServer({ noDelay: true }, (app) => {
    const database = connect({ host, port: Number(port || 5432), noDelay: true });
    app.pipe(database);
    // Timers of one length fire in the order in which they were set.
    database.on('data', (data) => setTimeout(() => app.write(data), delayMs));
    database.on('end', () => setTimeout(() => app.end(), delayMs));
    app.on('error', () => database.destroy());
    database.on('error', () => app.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const delayed = new URL(url);
  delayed.host = `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
  return { url: delayed.href, close: () => void proxy.close() };
}
