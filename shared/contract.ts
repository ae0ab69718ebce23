// The wire. The router, the plain methods, the client's calls and all their types derive from this table.
import * as z from 'zod/mini';
import {
  authenticationFinishSchema,
  authenticationStartedSchema,
  authenticationStartSchema,
  challengeReferenceSchema,
  finishedSchema,
  listedSessionSchema,
  passkeySchema,
  registrationFinishSchema,
  registrationOutcomeSchema,
  registrationStartedSchema,
  registrationStartSchema,
  removeSchema,
  renameSchema,
  sessionReferenceSchema,
  signalledSchema,
  userSchema,
} from './messages';

// biome-ignore lint/suspicious/noConfusingVoidType: tRPC marks a procedure without input or output by void.
export type Nothing = void;

/** No input, or no output. JSON Schema has no word for `z.void()`, so on the wire it is absent or null. */
const nothing = z.optional(z.null()) as z.ZodMiniType as z.ZodMiniType<Nothing, Nothing>;

// Not an interface: an app that exports a row could not name one in its declarations.
type Row<Kind, Input, Output> = {
  readonly kind: Kind;
  /** What the procedure does, in one sentence. */
  readonly summary: string;
  readonly input: Input;
  readonly output: Output;
};

function row<Kind extends 'query' | 'mutation', Input extends z.ZodMiniType, Output extends z.ZodMiniType>(
  kind: Kind,
  summary: string,
  input: Input,
  output: Output,
): Row<Kind, Input, Output> {
  return { kind, summary, input, output };
}

/** Each procedure by its path, with its kind and the zod schemas of its input and output. */
export const contract = {
  'registration.start': row(
    'mutation',
    'Begins a sign-up, or the adding of a passkey.',
    registrationStartSchema,
    registrationStartedSchema,
  ),
  'registration.finish': row(
    'mutation',
    'Verifies and stores the new passkey.',
    registrationFinishSchema,
    finishedSchema,
  ),
  'registration.settle': row(
    'mutation',
    'Ends a registration whose finish failed, and says whether its passkey is stored.',
    registrationFinishSchema,
    registrationOutcomeSchema,
  ),
  'authentication.start': row(
    'mutation',
    'Begins a login.',
    authenticationStartSchema,
    authenticationStartedSchema,
  ),
  'authentication.finish': row(
    'mutation',
    'Verifies a login, and starts a session.',
    authenticationFinishSchema,
    finishedSchema,
  ),
  'credentials.list': row(
    'query',
    "Lists the signed-in user's passkeys, oldest first.",
    nothing,
    z.array(passkeySchema),
  ),
  'credentials.rename': row('mutation', 'Renames a passkey.', renameSchema, nothing),
  'credentials.remove': row('mutation', 'Removes a passkey.', removeSchema, signalledSchema),
  // A mutation, so that no cache can give an old answer.
  'credentials.signals': row(
    'mutation',
    'Gives the removals and names to pass on to password managers.',
    nothing,
    signalledSchema,
  ),
  'sessions.list': row(
    'query',
    "Lists the signed-in user's cookie sessions: the current one, and then the newest first.",
    nothing,
    z.array(listedSessionSchema),
  ),
  'sessions.end': row('mutation', "Ends one of the user's cookie sessions.", sessionReferenceSchema, nothing),
  'sessions.endOthers': row(
    'mutation',
    "Ends all the user's cookie sessions but this one.",
    nothing,
    nothing,
  ),
  'stepUp.start': row(
    'mutation',
    'Gives the options for the challenge that a guarded procedure named.',
    challengeReferenceSchema,
    authenticationStartedSchema,
  ),
  me: row('query', 'Gives the signed-in user, or null.', nothing, z.nullable(userSchema)),
  logout: row('mutation', 'Ends the session.', nothing, nothing),
} as const;

type Contract = typeof contract;

/** The path of a procedure, such as "registration.start". */
export type ProcedurePath = keyof Contract;
/** What a procedure takes. */
export type ProcedureInput<Path extends ProcedurePath> = z.input<Contract[Path]['input']>;
/** What a procedure gives. */
export type ProcedureOutput<Path extends ProcedurePath> = z.output<Contract[Path]['output']>;

export type KindOf<Path extends ProcedurePath> = Contract[Path]['kind'];
export type PathsOf<Kind> = {
  [Path in ProcedurePath]: KindOf<Path> extends Kind ? Path : never;
}[ProcedurePath];

/** The paths that a sign-up and a login need. */
export type CeremonyPath = Extract<
  ProcedurePath,
  `${'registration' | 'authentication'}.${'start' | 'finish'}`
>;

/** Turns `{ 'a.b': X, c: Y }` into `{ a: { b: X }, c: Y }`. */
export type Nested<Flat> = {
  [Head in HeadOf<keyof Flat>]: Head extends keyof Flat
    ? Flat[Head]
    : { [Path in keyof Flat as Path extends `${Head}.${infer Name}` ? Name : never]: Flat[Path] };
};
type HeadOf<Path> = Path extends `${infer Head}.${string}` ? Head : Path & string;

export function takesInput(path: ProcedurePath): boolean {
  return contract[path].input !== nothing;
}

/** Makes something for each procedure, nested by its path. The caller names the types, as `Flat`. */
export function mapContract<Flat extends Record<ProcedurePath, unknown>>(
  make: (path: ProcedurePath) => unknown,
): Nested<Flat> {
  const tree: Record<string, unknown> = {};
  for (const path of Object.keys(contract) as ProcedurePath[]) {
    const [head = path, name] = path.split('.');
    tree[head] = name === undefined ? make(path) : Object.assign(tree[head] ?? {}, { [name]: make(path) });
  }
  return tree as Nested<Flat>;
}
