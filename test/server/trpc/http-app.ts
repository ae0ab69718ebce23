import { initTRPC } from '@trpc/server';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { onTestFinished } from 'vitest';
import { cookieSession, createPasskeys, memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { contract } from '../../../shared/contract';
import { demandedChallenge } from '../../../shared/step-up';
import { listen } from '../../support/http';
import { CONFIG } from '../app';

/** Serves the router as `passkeys` for one test. It is called as a native client would, with nothing of tRPC. */
export async function startHttpApp(makeBase = (procedure) => procedure) {
  const passkeys = createPasskeys({ ...CONFIG, storage: memoryStorage(), session: cookieSession() });
  const t = initTRPC.create();
  const pay = t.procedure.use(passkeys.requireStepUp()).mutation(() => 'paid');
  const router = t.router({ passkeys: passkeys.router(makeBase(t.procedure)), pay });
  const { server, origin, close } = await listen();
  onTestFinished(close);
  server.on('request', createHTTPHandler({ router, basePath: '/trpc/', createContext: (http) => http }));

  const traffic = [];
  let cookie = '';

  async function send(method: string, route: string, body?: string) {
    const headers = { cookie, 'content-type': 'application/json' };
    const response = await fetch(`${origin}/trpc${route}`, { method, headers, body });
    cookie = response.headers.get('set-cookie')?.split(';')[0] ?? cookie;
    return { status: response.status, answer: await response.json() };
  }

  /** Gives the output, or throws the error's message. Either way the exchange is added to `traffic`. */
  async function call(path: string, input: unknown = {}) {
    const route = `/passkeys.${path}`;
    const request =
      contract[path].kind === 'query' ? { method: 'GET' } : { method: 'POST', body: JSON.stringify(input) };
    const { status, answer } = await send(request.method, route, request.body);
    traffic.push({ route, ...request, status, answer });
    if (answer.error) throw new Error(answer.error.message);
    return answer.result.data;
  }

  /** Starts a ceremony, and gives the input of its `finish`. */
  async function answer(path: string, input: object, sign) {
    const { challengeId, options } = await call(path, input);
    return { challengeId, credential: await sign(options) };
  }

  /** Lets every procedure succeed. */
  async function useEveryProcedure() {
    const phone = createTestAuthenticator();
    const signUp = await answer('registration.start', { username: 'ada' }, phone.create);
    const { credential } = await call('registration.finish', signUp);
    await call('registration.settle', signUp);
    await call('me');
    await call('logout');
    await call('me');
    await call('authentication.finish', await answer('authentication.start', { username: 'ada' }, phone.get));
    await call(
      'registration.finish',
      await answer('registration.start', {}, createTestAuthenticator().create),
    );
    const refusal = await send('POST', '/pay', '{}');
    await call('stepUp.start', { challengeId: demandedChallenge(new Error(refusal.answer.error.message)) });
    await call('credentials.rename', { id: credential.id, name: 'Phone' });
    await call('credentials.list');
    await call('credentials.remove', { id: credential.id });
    await call('credentials.signals');
    await call('sessions.endOthers');
    const [{ id }] = await call('sessions.list');
    await call('sessions.end', { id });
  }

  return { router, traffic, send, call, answer, useEveryProcedure };
}
