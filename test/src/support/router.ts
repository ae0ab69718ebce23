import { initTRPC } from '@trpc/server';
import { createPasskeys, memoryStorage } from '../../../server/index';

/** A caller of the router with open sign-up, and its events, apart from those of starts. */
export function createRouter(config = {}) {
  const events = [];
  const passkeys = createPasskeys({
    rp: { id: 'example.org', name: 'Example', origins: ['https://example.org'] },
    secret: 'a secret of thirty-two characters',
    storage: memoryStorage(),
    signUp: 'open',
    session: { currentUser: () => null, onLogin: () => {} },
    onEvent: (event) => event.type.endsWith('_started') || events.push(event),
    ...config,
  });
  const t = initTRPC.create();
  return { router: t.router(passkeys.router(t.procedure)).createCaller({}), events };
}
