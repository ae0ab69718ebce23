// Every ceremony reaches its authenticator through this file, whether that is the browser or the app's own.
import { PasskeyError } from '../../shared/errors';
import type { Attachment, CreationOptionsJSON, Hints, RequestOptionsJSON } from '../../shared/options';
import type { AuthenticationResponseJSON, RegistrationResponseJSON } from '../../shared/responses';
import { abortable } from '../core/abort';
import { abortedError, fromAuthenticatorError } from '../core/errors';
import { browserAuthenticator } from './browser';
import {
  type ExtensionOutputs,
  type ExtensionRequests,
  mergeExtensions,
  splitExtensionResults,
} from './extensions';
import type { BrowserCall, PasskeyAuthenticator } from './types';

/** What the caller adds to the server's options. */
export interface Prompt extends ExtensionRequests {
  hints?: Hints;
  attachment?: Attachment;
  credentialId?: string;
}

export interface Answer<Response> {
  /** For the server. */
  credential: Response;
  /** For the caller alone. */
  outputs: ExtensionOutputs & { crossDevice?: true };
}

/** Has a passkey made. */
export async function createCredential(
  authenticator: PasskeyAuthenticator,
  options: CreationOptionsJSON,
  prompt: Prompt,
  call: BrowserCall,
): Promise<Answer<RegistrationResponseJSON>> {
  const merged = withPrompt(options, prompt);
  if (prompt.attachment)
    merged.authenticatorSelection = {
      ...options.authenticatorSelection,
      authenticatorAttachment: prompt.attachment,
    };
  return ask(() => authenticator.create(merged, call), call.signal);
}

/** Has the challenge signed. Without an authenticator of the app's, the browser is asked. */
export async function getAssertion(
  authenticator: PasskeyAuthenticator | undefined,
  options: RequestOptionsJSON,
  prompt: Prompt,
  call: BrowserCall,
): Promise<Answer<AuthenticationResponseJSON>> {
  const merged = withPrompt(options, prompt);
  const { credentialId: id } = prompt;
  // The server's own entry is preferred, because it has the passkey's transports.
  if (id)
    merged.allowCredentials = [
      options.allowCredentials.find((each) => each.id === id) ?? { type: 'public-key', id },
    ];
  return ask(() => (authenticator ?? browserAuthenticator).get(merged, call), call.signal);
}

function withPrompt<Options extends CreationOptionsJSON | RequestOptionsJSON>(
  options: Options,
  prompt: Prompt,
): Options {
  const { hints } = prompt;
  return { ...options, ...(hints && { hints }), extensions: mergeExtensions(options.extensions, prompt) };
}

async function ask<Response extends RegistrationResponseJSON | AuthenticationResponseJSON>(
  send: () => Promise<Response>,
  signal: AbortSignal,
): Promise<Answer<Response>> {
  if (signal.aborted) throw abortedError(signal);
  try {
    return toAnswer(await abortable(Promise.resolve(send()), signal));
  } catch (error) {
    throw fromAuthenticatorError(error);
  }
}

/** Takes only WebAuthn's own members, so that a secret which an authenticator puts beside them is not sent. */
function toAnswer<Response extends RegistrationResponseJSON | AuthenticationResponseJSON>(
  given: Response,
): Answer<Response> {
  if (!given) throw new PasskeyError('cancelled', 'the authenticator gave no passkey');
  const { id, rawId, type, response, authenticatorAttachment } = given;
  const results = given.clientExtensionResults ?? {};
  if (typeof response?.clientDataJSON !== 'string' || typeof results !== 'object')
    throw new PasskeyError('browser_error', "the authenticator must give WebAuthn's JSON, as an object");
  const [clientExtensionResults, outputs]: [object, Answer<Response>['outputs']] =
    splitExtensionResults(results);
  const credential = { id, rawId, type, response, authenticatorAttachment, clientExtensionResults };
  if (authenticatorAttachment === 'cross-platform') outputs.crossDevice = true;
  return { credential: credential as Response, outputs };
}
