import { createTRPCUntypedClient, httpLink } from '@trpc/client';
import type {
  CeremonyPath,
  Nested,
  PathsOf,
  ProcedureInput,
  ProcedureOutput,
  ProcedurePath,
} from '../../shared/contract';
import { abortedError, fromServerError } from '../core/errors';

const WRONG_SOURCE =
  "createPasskeyClient needs { url: '/trpc' }, or the router on your tRPC client, such as trpc.passkeys from createTRPCClient, not React Query's proxy";

type HeaderRecord = Record<string, string | undefined>;

/** Where the router is, and how to call it. */
export interface HttpOptions {
  /** The tRPC endpoint, such as "/trpc". */
  url: string | URL;
  /** Where the router is mounted. Default "passkeys". */
  path?: string;
  /** The server's transformer, such as superjson. */
  transformer?: { serialize(value: unknown): unknown; deserialize(value: unknown): unknown };
  headers?: HeaderRecord | (() => HeaderRecord | Promise<HeaderRecord>);
  /** 'include' sends and accepts cookies when `url` is on another origin. */
  credentials?: 'omit' | 'same-origin' | 'include';
}

/** The part of the app's typed tRPC client where the router is mounted, such as `trpc.passkeys`. */
export type PasskeysProxy = Nested<{
  [Path in CeremonyPath]: { mutate(input: ProcedureInput<Path>): Promise<unknown> };
}>;

type Call<Paths extends ProcedurePath> = <Path extends Paths>(
  path: Path,
  input: ProcedureInput<Path>,
  signal?: AbortSignal,
) => Promise<ProcedureOutput<Path>>;

/**
 * Calls a procedure of the router. A failed call is a `PasskeyError`. The caller picks `query` or `mutate`, and
 * the compiler checks that against the contract, so the bundle needs neither the contract nor zod.
 */
export interface Api {
  query: Call<PathsOf<'query'>>;
  mutate: Call<PathsOf<'mutation'>>;
}

type Send = (
  method: keyof Api,
  path: string,
  input: unknown,
  options: { signal?: AbortSignal },
) => Promise<unknown>;

export function hasUrl(source: HttpOptions | PasskeysProxy): source is HttpOptions {
  const { url } = Object(source);
  // A tRPC proxy answers every property, `url` too, with a function.
  return !!url && typeof url !== 'function';
}

export function createApi(source: HttpOptions | PasskeysProxy): Api {
  const send = hasUrl(source) ? overHttp(source) : throughProxy(source);
  const call =
    (method: keyof Api): Call<ProcedurePath> =>
    async (path, input, signal) => {
      const sent = send(method, path, input, { signal });
      try {
        return (await sent) as ProcedureOutput<typeof path>;
      } catch (error) {
        throw signal?.aborted ? abortedError(signal) : fromServerError(error);
      }
    };
  return { query: call('query'), mutate: call('mutate') };
}

function overHttp({ url, path: mount = 'passkeys', transformer, headers, credentials }: HttpOptions): Send {
  const link = httpLink({
    url,
    headers,
    // tRPC's types demand a transformer or none, by the router. At run time it takes either.
    transformer: transformer as NonNullable<typeof transformer>,
    fetch: (input, init) => fetch(input, { ...init, headers: withoutUnset(init?.headers), credentials }),
  });
  const client = createTRPCUntypedClient({ links: [link] });
  return (method, path, input, options) =>
    client[method === 'query' ? 'query' : 'mutation'](mount ? `${mount}.${path}` : path, input, options);
}

/** fetch would send a header without a value as the text "undefined". */
function withoutUnset(headers: object = {}): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));
}

function throughProxy(proxy: object): Send {
  if (!('registration' in Object(proxy)) && typeof proxy !== 'function') throw new TypeError(WRONG_SOURCE);
  return (method, path, input, options) => {
    try {
      const procedure = path.split('.').reduce((node, key) => Object(node)[key], proxy);
      return (procedure as Record<keyof Api, (...args: unknown[]) => Promise<unknown>>)[method](
        input,
        options,
      );
    } catch (cause) {
      // A tRPC client only ever rejects. React Query's proxies look the same, but throw at `query` and `mutate`.
      if (cause instanceof TypeError) throw new TypeError(WRONG_SOURCE, { cause });
      return Promise.reject(cause);
    }
  };
}
