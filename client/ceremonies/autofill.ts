import type { PasskeyError } from '../../shared/errors';
import type { Api } from '../api/api';
import { browserAuthenticator } from '../authenticator/browser';
import { requireCapability } from '../authenticator/capabilities';
import { getAssertion } from '../authenticator/prompt';
import { abortable, onAbort, sleep } from '../core/abort';
import { hasCode } from '../core/errors';
import { awaitTurn, endBackgroundTurn } from './coordinator';
import { finishLogin } from './login';
import type { LoginOptions, PasskeyResult } from './types';

/** A challenge is replaced after this share of its lifetime, which leaves the user time to finish a prompt. */
const RENEW_AT = 0.75;
const PAUSE_MS = 1000;
const MAX_PAUSE_MS = 60_000;

let newest: AbortController | undefined;

/** Offers passkeys in the username field until one is picked. It pauses while another ceremony runs. */
export async function runAutofill(api: Api, request: LoginOptions): Promise<PasskeyResult> {
  newest?.abort();
  // A login form is showing, so the user whom a waiting upgrade was meant for has signed out.
  endBackgroundTurn();
  const own = new AbortController();
  newest = own;
  const stop = onAbort(request.signal, () => own.abort(request.signal?.reason));
  try {
    await requireCapability('autofill');
    return await keepOffering(api, request, own.signal);
  } finally {
    stop();
  }
}

async function keepOffering(api: Api, request: LoginOptions, signal: AbortSignal): Promise<PasskeyResult> {
  let hasStarted = false;
  let failures = 0;
  for (;;) {
    let askedAt: number | undefined;
    let isPicked = false;
    try {
      return await awaitTurn(signal, async (turn) => {
        const started = await api.mutate('authentication.start', { conditional: true }, turn.signal);
        hasStarted = true;
        failures = 0;
        askedAt = Date.now();
        const stopRenewal = abortAfter(turn, started.options.timeout * RENEW_AT);
        const answer = await getAssertion(browserAuthenticator, started.options, request, {
          signal: turn.signal,
          mediation: 'conditional',
        }).finally(stopRenewal);
        isPicked = true;
        return finishLogin(api, started, answer, request.signal);
      });
    } catch (error) {
      if (signal.aborted) throw error;
      // The challenge is due for renewal, or another ceremony took over. Either way, offer again.
      if (hasCode(error, 'aborted')) continue;

      if (isPicked) {
        if (!request.onError) throw error;
        request.onError(error as PasskeyError);
      } else if (askedAt === undefined) {
        // A renewal failed, as it does when a laptop wakes without a network. Only a failed first start is fatal.
        if (!hasStarted) throw error;
      } else if (!hasCode(error, 'cancelled') || Date.now() - askedAt < PAUSE_MS) {
        // A user who dismisses the prompt may pick again; a browser that refuses at once will always do so.
        throw error;
      }
      await abortable(sleep(Math.min(PAUSE_MS * 2 ** failures++, MAX_PAUSE_MS)), signal);
    }
  }
}

/** Watches the clock, because a timer stops while the device sleeps, and the challenge expires all the same. */
function abortAfter(turn: AbortController, ms: number): () => void {
  const dueAt = Date.now() + ms;
  const timer = setInterval(() => Date.now() >= dueAt && turn.abort(), Math.min(ms / 10, PAUSE_MS));
  return () => clearInterval(timer);
}
