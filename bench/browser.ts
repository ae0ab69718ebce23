// The load generator's HTTP client. It shares the cores with the servers, and node:http would take a large part of them.
import { connect, type Socket } from 'node:net';
import { ORIGIN } from './keys';

/** What Chrome sends with a `fetch` from the app's own page. A POST also has `origin`. */
export const PAGE_HEADERS = {
  'user-agent':
    'Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  'sec-ch-ua': '"Chromium";v="140", "Not=A?Brand";v="24", "Google Chrome";v="140"',
  'sec-ch-ua-mobile': '?0',
  'sec-ch-ua-platform': '"macOS"',
  accept: '*/*',
  'sec-fetch-site': 'same-origin',
  'sec-fetch-mode': 'cors',
  'sec-fetch-dest': 'empty',
  referer: `${ORIGIN}/`,
  'accept-encoding': 'gzip, deflate, br, zstd',
  'accept-language': 'en-US,en;q=0.9',
};

const HEAD = Object.entries({ host: new URL(ORIGIN).host, connection: 'keep-alive', ...PAGE_HEADERS })
  .map(([name, value]) => `${name}: ${value}\r\n`)
  .join('');

interface Reply {
  head: string;
  text: string;
}

export interface Answer {
  text: string;
  /** The cookies that were set, as a Cookie header. */
  cookie: string;
}

/** A GET, or with a body a POST. Any status but 200 rejects. */
export type Send = (path: string, options?: { body?: object; cookie?: string }) => Promise<Answer>;

/** Requests go to the ports in turn, as through a load balancer, so a login starts and finishes on any of them. */
export function sender(ports: number[]): Send {
  const servers = ports.map((port) => ({ port, idle: [] as Connection[] }));
  let turn = 0;
  return async (path, { body, cookie } = {}) => {
    const { port, idle } = servers[turn++ % servers.length] as (typeof servers)[number];
    const connection = idle.pop() ?? open(port);
    const { head, text } = await connection(format(path, body, cookie));
    idle.push(connection);
    if (!head.startsWith('HTTP/1.1 200 ')) throw new Error(`${path} failed: ${head}\n\n${text}`);
    const cookies = Array.from(head.matchAll(/^set-cookie: ([^=]+=[^;\r]+)/gim), (match) => match[1]);
    return { text, cookie: cookies.join('; ') };
  };
}

function format(path: string, body: object | undefined, cookie: string | undefined): string {
  const head = `${path} HTTP/1.1\r\n${HEAD}${cookie ? `cookie: ${cookie}\r\n` : ''}`;
  if (!body) return `GET ${head}\r\n`;
  const json = JSON.stringify(body);
  const length = Buffer.byteLength(json);
  return `POST ${head}origin: ${ORIGIN}\r\ncontent-type: application/json\r\ncontent-length: ${length}\r\n\r\n${json}`;
}

/** Carries one request at a time. */
type Connection = (request: string) => Promise<Reply>;

function open(port: number): Connection {
  // In latin1 a character is a byte, so the lengths that HTTP states are lengths of strings.
  const socket: Socket = connect({ host: '127.0.0.1', port, noDelay: true }).setEncoding('latin1');
  let received = '';
  let waiting: { resolve(reply: Reply): void; reject(error: Error): void } | undefined;
  socket.on('data', (part: string) => {
    received += part;
    const reply = parse(received);
    if (reply) waiting?.resolve(reply);
  });
  socket.on('error', (error) => waiting?.reject(error));
  socket.on('close', () => waiting?.reject(new Error('The server closed the connection')));
  return (request) =>
    new Promise((resolve, reject) => {
      received = '';
      waiting = { resolve, reject };
      socket.write(request, (error) => error && reject(error));
    });
}

/** Undefined until the whole reply has come. */
function parse(received: string): Reply | undefined {
  const headLength = received.indexOf('\r\n\r\n');
  if (headLength < 0) return undefined;
  const head = received.slice(0, headLength);
  const body = received.slice(headLength + 4);
  const length = /^content-length: (\d+)/im.exec(head)?.[1];
  if (length) return body.length < Number(length) ? undefined : { head, text: body };
  if (!body.endsWith('0\r\n\r\n')) return undefined;
  // JSON has no bare line breaks, so the lines of a chunked body are a size and a chunk in turn.
  const chunks = body.split('\r\n').filter((_, index) => index % 2 === 1);
  return { head, text: chunks.join('') };
}
