import { checkChoice, checkCount, checkFunction, checkList, checkOptionNames } from '../../../shared/checks';
import { extensionInputsSchema } from '../../../shared/extensions';
import {
  attachmentSchema,
  type CreationOptionsJSON,
  hintsSchema,
  type RequestOptionsJSON,
  requirementSchema,
} from '../../../shared/options';
import { demandsTrust } from '../../../src/attestation/policy';
import { ALGORITHMS, DEFAULT_ALGORITHMS } from '../../../src/keys/algorithms';
import { DEFAULT_TIMEOUT_MS } from '../../../src/options/common';
import { type CreationRequest, creationOptionsBuilder } from '../../../src/options/creation';
import { type AssertionRequest, requestOptionsBuilder } from '../../../src/options/request';
import { STORAGE_TIMEOUT_MS } from '../../storage/guard';
import { checkAttestation } from './attestation';
import { type ResolvedRelyingParty, resolveRelyingParty } from './relying-party';
import type { AttestationConfig, PasskeysOptions, RateLimit } from './types';

type Config = PasskeysOptions<unknown>;

/** The configuration, checked and with its defaults filled in. */
export interface Settings extends Pick<Config, 'secret' | 'signUp' | 'onEvent'> {
  /** Undefined if `rp` is a function. */
  fixedRp: ResolvedRelyingParty | undefined;
  storageTimeoutMs: number;
  challengeTtlMs: number;
  attestation: AttestationConfig;
  allowCounterRegression: boolean;
  maxPasskeysPerUser: number;
  keepLastPasskey: boolean;
  requireLoginTicket: boolean;
  recentSignInMs: number;
  signals: boolean;
  rateLimit: Required<RateLimit<unknown>> | undefined;
  buildCreationOptions(rp: ResolvedRelyingParty, request: CreationRequest): CreationOptionsJSON;
  buildRequestOptions(rpId: string, request: AssertionRequest): RequestOptionsJSON;
}

const DAY_MS = 86_400_000;
const OPTIONS: (keyof Config)[] = [
  'rp',
  'secret',
  'storage',
  'storageTimeoutMs',
  'signUp',
  'session',
  'userVerification',
  'challengeTtlMs',
  'algorithms',
  'residentKey',
  'attachment',
  'hints',
  'extensions',
  'attestation',
  'allowCounterRegression',
  'maxPasskeysPerUser',
  'keepLastPasskey',
  'requireLoginTicket',
  'recentSignInMs',
  'signals',
  'rateLimit',
  'onEvent',
];

/** Throws a TypeError that says what to change. */
export function resolveSettings(config: Config): Settings {
  checkOptionNames('createPasskeys', config, OPTIONS);
  const fixedRp = typeof config.rp === 'function' ? undefined : resolveRelyingParty(config.rp);
  const { secret, signUp, onEvent, attestation = {}, userVerification, hints, extensions } = config;
  checkBasics(config);
  checkSwitches(config);
  checkCeremonyOptions(config);
  checkAttestation(attestation);
  const challengeTtlMs = checkCount('challengeTtlMs', config.challengeTtlMs ?? DEFAULT_TIMEOUT_MS, DAY_MS);
  const common = { timeoutMs: challengeTtlMs, userVerification, hints };

  return {
    fixedRp,
    secret,
    signUp,
    onEvent,
    storageTimeoutMs: checkCount('storageTimeoutMs', config.storageTimeoutMs ?? STORAGE_TIMEOUT_MS, DAY_MS),
    challengeTtlMs,
    attestation,
    allowCounterRegression: config.allowCounterRegression === true,
    maxPasskeysPerUser: checkCount('maxPasskeysPerUser', config.maxPasskeysPerUser ?? 20),
    keepLastPasskey: config.keepLastPasskey !== false,
    requireLoginTicket: config.requireLoginTicket === true,
    recentSignInMs: checkCount('recentSignInMs', config.recentSignInMs ?? 600_000),
    signals: config.signals !== false,
    rateLimit: config.rateLimit && resolveRateLimit(config.rateLimit),
    buildCreationOptions: (rp, request) =>
      creationOptionsBuilder({
        ...common,
        rp,
        algorithms: config.algorithms,
        residentKey: config.residentKey,
        attachment: config.attachment,
        attestation: attestation.conveyance ?? (demandsTrust(attestation) ? 'direct' : 'none'),
        attestationFormats: attestation.formats,
        extensions: extensions?.registration,
      })(request),
    buildRequestOptions: (rpId, request) =>
      requestOptionsBuilder({ ...common, rpId, extensions: extensions?.authentication })(request),
  };
}

function checkBasics({ secret, signUp, onEvent }: Config): void {
  if (typeof secret !== 'string' || secret.length < 32) {
    throw new TypeError(
      'secret must be 32 random characters or more; make one with `openssl rand -base64 32`',
    );
  }
  if (signUp !== 'open' && signUp !== 'closed' && typeof signUp !== 'function') {
    throw new TypeError("signUp must be 'open', 'closed', or a function that vets and creates your user");
  }
  if (onEvent !== undefined) checkFunction('onEvent', onEvent);
}

/** Accepts only booleans, so that the text "false" from an environment variable is not silently ignored. */
function checkSwitches(config: Config): void {
  for (const option of [
    'allowCounterRegression',
    'keepLastPasskey',
    'requireLoginTicket',
    'signals',
  ] as const) {
    if (typeof (config[option] ?? false) !== 'boolean')
      throw new TypeError(`${option} must be true or false`);
  }
}

function checkCeremonyOptions({
  algorithms = DEFAULT_ALGORITHMS,
  hints = [],
  extensions = {},
  ...config
}: Config): void {
  checkChoice('userVerification', config.userVerification, requirementSchema.options);
  checkChoice('residentKey', config.residentKey, requirementSchema.options);
  checkChoice('attachment', config.attachment, attachmentSchema.options);
  for (const hint of checkList('hints', hints)) checkChoice('hints', hint, hintsSchema.def.element.options);
  const isSupported = (id: number): boolean => ALGORITHMS.some((row) => row.id === id);
  if (checkList('algorithms', algorithms).length === 0 || !algorithms.every(isSupported)) {
    throw new TypeError(
      `algorithms must list some of ${ALGORITHMS.map(({ id, name }) => `${id} (${name})`).join(', ')}`,
    );
  }
  checkOptionNames('extensions', extensions, ['registration', 'authentication']);
  for (const [ceremony, inputs = {}] of Object.entries(extensions)) {
    const path = extensionInputsSchema.safeParse(inputs).error?.issues[0]?.path;
    if (path)
      throw new TypeError(
        `${['extensions', ceremony, ...path].join('.')} is not in its JSON form; bytes are base64url`,
      );
  }
  // Chromium refuses every registration with this mismatch.
  const protection = extensions.registration?.credentialProtectionPolicy;
  if (protection === 'userVerificationRequired' && config.userVerification !== 'required') {
    throw new TypeError(`credentialProtectionPolicy '${protection}' needs userVerification: 'required'`);
  }
}

function resolveRateLimit(options: RateLimit<unknown>): Required<RateLimit<unknown>> {
  checkOptionNames('rateLimit', options, ['key', 'max', 'windowMs']);
  const { key, max = 60, windowMs = 60_000 } = options;
  checkFunction('rateLimit.key', key);
  return { key, max: checkCount('rateLimit.max', max), windowMs: checkCount('rateLimit.windowMs', windowMs) };
}
