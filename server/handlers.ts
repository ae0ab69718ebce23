import type { ProcedureOutput, ProcedurePath } from '../shared/contract';
import { currentSignals, listCredentials, removeCredential, renameCredential } from './accounts/own-passkeys';
import { endOtherSessions, endSession, listSessions } from './accounts/own-sessions';
import { logOut, me } from './accounts/signed-in';
import { finishAuthentication, startAuthentication } from './ceremonies/authentication';
import { finishRegistration } from './ceremonies/registration/finish';
import { settleRegistration } from './ceremonies/registration/outcome';
import { startRegistration } from './ceremonies/registration/start';
import { startStepUp } from './ceremonies/step-up';
import type { Call } from './core/call';

/** A handler gets its input as it was sent, and must validate it. */
type Handler<Path extends ProcedurePath> = (call: Call, input: unknown) => Promise<ProcedureOutput<Path>>;

/** The function behind each row of the contract. */
export const handlers: { [Path in ProcedurePath]: Handler<Path> } = {
  'registration.start': startRegistration,
  'registration.finish': finishRegistration,
  'registration.settle': settleRegistration,
  'authentication.start': startAuthentication,
  'authentication.finish': finishAuthentication,
  'credentials.list': listCredentials,
  'credentials.rename': renameCredential,
  'credentials.remove': removeCredential,
  'credentials.signals': currentSignals,
  'sessions.list': listSessions,
  'sessions.end': endSession,
  'sessions.endOthers': endOtherSessions,
  'stepUp.start': startStepUp,
  me,
  logout: logOut,
};
