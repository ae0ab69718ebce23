// What the adapters of the two modules share: the way of one request, from the server's options to the answer.
import { PasskeyError } from '../../shared/errors';
import type { PasskeyAuthenticator } from '../authenticator/types';
import { abortedError } from '../core/errors';
import { type NativeAssertion, type NativeRegistration, toAssertion, toRegistration } from './answers';
import { fromNativeFailure } from './failures';
import { type CreateRequest, type GetRequest, toCreateRequest, toGetRequest } from './requests';

interface NativeModule {
  isSupported(): boolean;
}

/** How one module is called, and where it names a failure. */
interface Dialect {
  create(request: CreateRequest<string>): Promise<NativeRegistration | null>;
  get(request: GetRequest<string>): Promise<NativeAssertion | null>;
  nameOfFailure(failure: Record<string, unknown>): unknown;
}

/** For each module, a promise that resolves when the last prompt in its line has closed. */
const lines = new WeakMap<NativeModule, Promise<unknown>>();

export function createAdapter(module: NativeModule, dialect: Dialect): PasskeyAuthenticator {
  async function ask<Answer>(send: () => Promise<Answer | null>, signal?: AbortSignal): Promise<Answer> {
    if (signal?.aborted) throw abortedError(signal);
    try {
      if (!module.isSupported())
        throw new PasskeyError('unsupported', 'passkeys need iOS 15, Android 9 or a later version');
      const answer = await send();
      if (!answer) throw new PasskeyError('cancelled', 'the device gave no passkey');
      return answer;
    } catch (cause) {
      if (cause instanceof PasskeyError) throw cause;
      throw fromNativeFailure(dialect.nameOfFailure(Object(cause)), cause);
    }
  }

  return {
    async create(options, call) {
      const request = toCreateRequest(options);
      const prompt = () => ask(() => dialect.create(request), call?.signal);
      return toRegistration(await inLine(module, prompt, options.timeout));
    },
    async get(options, call) {
      const request = toGetRequest(options);
      const prompt = () => ask(() => dialect.get(request), call?.signal);
      return toAssertion(await inLine(module, prompt, options.timeout));
    },
  };
}

export function hasFunctions(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof Object(value)[name] === 'function');
}

/**
 * Opens the prompt once the one before has closed, because neither module can close one. On iOS, one module would
 * refuse the second request, and the other would hand it the first one's answer.
 */
function inLine<Answer>(
  module: NativeModule,
  prompt: () => Promise<Answer>,
  timeoutMs: number,
): Promise<Answer> {
  const earlier = lines.get(module) ?? Promise.resolve();
  const answer = earlier.then(prompt);
  // A prompt that never answers must not block all later ones.
  const closed = earlier.then(() => settledWithin(answer, timeoutMs));
  lines.set(module, closed);
  return answer;
}

function settledWithin(work: Promise<unknown>, ms: number): Promise<unknown> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    work.then(resolve, resolve).then(() => clearTimeout(timer));
  });
}
