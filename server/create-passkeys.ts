import { mapContract, type ProcedurePath, takesInput } from '../shared/contract';
import { PasskeyError } from '../shared/errors';
import { createEnrollmentToken } from './accounts/enrollment';
import { exportUser } from './accounts/export';
import { importCredentials } from './accounts/import/index';
import { findCurrentUser, requireUser } from './accounts/signed-in';
import { createLoginTicket } from './accounts/tickets';
import { deleteUser, endSessions, findUser, renameUser, revokePasskey } from './accounts/users';
import { checkStepUpOptions, demandStepUp } from './ceremonies/step-up';
import { type Backend, type Call, runCall, type ServerCall } from './core/call';
import { resolveSettings } from './core/config/settings';
import type { PasskeysOptions } from './core/config/types';
import type { UntypedContext } from './core/session';
import { wellKnownDocuments } from './core/well-known';
import { handlers } from './handlers';
import type { Passkeys, PlainMethods } from './passkeys';
import { attachSession } from './session/attach';
import { guardStorage } from './storage/guard';
import { tenantFinder } from './tenants';
import { userMiddleware } from './trpc/require-user';
import { createRouter } from './trpc/router';
import { stepUpMiddleware } from './trpc/step-up';
import { coded } from './trpc/to-trpc-error';

/** Sets up passkeys for an app. A mistake in the configuration throws a TypeError that says what to change. */
export function createPasskeys<Context = UntypedContext>(
  config: PasskeysOptions<Context>,
): Passkeys<Context> {
  const backend = createBackend(config as PasskeysOptions<unknown>);
  const { fixedRp } = backend.settings;
  const findTenant = tenantFinder(config as PasskeysOptions<unknown>, backend);

  /** Runs an operation for the relying party of a request. */
  const forTenant = <Result>(
    operation: string,
    ctx: unknown,
    work: (call: Call) => Promise<Result>,
  ): Promise<Result> =>
    runCall(backend, operation, ctx, async (call) => work(Object.assign(call, await findTenant(ctx))));
  const run = (path: ProcedurePath, input: unknown, ctx: unknown): Promise<unknown> =>
    forTenant<unknown>(path, ctx, (call) => handlers[path](call, input));
  const serverCall =
    <Args extends unknown[], Result>(
      operation: string,
      work: (call: ServerCall, ...args: Args) => Promise<Result>,
    ) =>
    (...args: Args): Promise<Result> =>
      runCall(backend, operation, undefined, (call) => work(call, ...args));
  /** A server call whose result works at one tenant only. */
  const tenantCall =
    <Subject, Options extends { ctx?: unknown }, Result>(
      operation: string,
      work: (call: Call, subject: Subject, options?: Options) => Promise<Result>,
    ) =>
    async (subject: Subject, options?: Options): Promise<Result> => {
      if (!fixedRp && options?.ctx === undefined)
        throw new TypeError(`rp is a function, so say which tenant this is for: ${operation}(user, { ctx })`);
      return forTenant(operation, options?.ctx, (call) => work(call, subject, options));
    };

  const plainMethods = mapContract<PlainMethods<unknown>>((path) =>
    takesInput(path)
      ? (input: unknown, ctx: unknown) => run(path, input, ctx)
      : (ctx: unknown) => run(path, undefined, ctx),
  );

  return {
    ...plainMethods,
    router: (procedure) => createRouter(procedure, run),
    requireUser: () => userMiddleware((ctx) => forTenant('requireUser', ctx, requireUser)),
    requireStepUp(options = {}) {
      checkStepUpOptions(options);
      return stepUpMiddleware((path, input, ctx) =>
        forTenant('requireStepUp', ctx, (call) => demandStepUp(call, path, input, options)),
      );
    },
    // The app calls this from its own procedures, where an error keeps its status only as a TRPCError.
    currentUser: (ctx) => coded(forTenant('currentUser', ctx, findCurrentUser)),
    createEnrollmentToken: tenantCall('createEnrollmentToken', createEnrollmentToken),
    createLoginTicket: tenantCall('createLoginTicket', createLoginTicket),
    findUser: serverCall('findUser', findUser),
    renameUser: serverCall('renameUser', renameUser),
    deleteUser: serverCall('deleteUser', deleteUser),
    revokePasskey: serverCall('revokePasskey', revokePasskey),
    endSessions: serverCall('endSessions', endSessions),
    importCredentials: serverCall('importCredentials', importCredentials),
    exportUser: serverCall('exportUser', exportUser),
    wellKnown: fixedRp ? wellKnownDocuments(fixedRp) : new Map(),
    async wellKnownFor(ctx) {
      const tenant = await Promise.resolve(findTenant(ctx)).catch(ignoreUnknownHost);
      return tenant ? wellKnownDocuments(tenant.rp) : new Map();
    },
  };
}

function createBackend(config: PasskeysOptions<unknown>): Backend {
  const settings = resolveSettings(config);
  const storage = guardStorage(config.storage, settings.storageTimeoutMs);
  // Without a tenant, the session is used only to end all of a user's sessions.
  const rp = settings.fixedRp ?? { id: '', origins: [] };
  return { ...storage, settings, session: attachSession(config.session, storage, rp) };
}

function ignoreUnknownHost(error: unknown): undefined {
  if (error instanceof PasskeyError && error.code === 'unknown_host') return undefined;
  throw error;
}
