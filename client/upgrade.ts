import { getCapabilities } from './authenticator/capabilities';
import { isPromptOpen, takeTurn } from './ceremonies/coordinator';
import { runRegistration } from './ceremonies/register';
import type { PasskeyClient, PasskeyResult, RegisterOptions } from './ceremonies/types';
import { abortable } from './core/abort';
import { hasCode } from './core/errors';
import { partiesOf } from './create-client';

/**
 * Call it right after a password login: the password manager may add a passkey without a prompt.
 * Resolves to null if the browser cannot or will not, or if the client has the app's own authenticator.
 * Rejects if the server refuses or cannot be reached.
 */
export async function upgradeToPasskey(
  client: PasskeyClient,
  options: Pick<RegisterOptions, 'signal' | 'passkeyName' | 'prf'> = {},
): Promise<PasskeyResult | null> {
  const parties = partiesOf(client);
  if (parties.authenticator || !(await getCapabilities()).upgrade || isPromptOpen()) return null;
  const { signal, ...request } = options;
  try {
    // The signal ends the wait, but not the storing of a passkey that is made already. Nobody has seen that
    // passkey, so nobody would know why it cannot log in, and the next registration could overwrite it.
    const upgrade = takeTurn(
      parties.authenticator,
      signal,
      (turn) => runRegistration(parties, request, turn.signal, true),
      true,
    );
    return await (signal ? abortable(upgrade, signal) : upgrade);
  } catch (error) {
    if (
      hasCode(
        error,
        'cancelled',
        'aborted',
        'already_registered',
        'unsupported',
        'browser_error',
        'credential_limit',
      )
    )
      return null;
    throw error;
  }
}
