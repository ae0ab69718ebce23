import {
  type RegistrationResponseJSON,
  SettingsService,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { creationOptionsBuilder, verifyRegistration } from '@trpc-passkeys/server';
import { createTestAuthenticator } from '@trpc-passkeys/server/testing';
import { ORIGIN, RP_ID, random } from './keys';
import { check, inRotation, median, printTable, timeAll } from './measure';
import { roundsOr, scaled } from './settings';

const ROUNDS = roundsOr(11);

interface Input {
  challenge: string;
  response: RegistrationResponseJSON;
}

async function measure(format: 'none' | 'packed' | 'tpm', perRound: number): Promise<(string | number)[]> {
  const device = createTestAuthenticator({ origin: ORIGIN, format, algorithm: -7 });
  const root = new Uint8Array(await device.trustAnchor());
  const trustAnchors = format === 'none' ? undefined : [root];
  SettingsService.setRootCertificates({ identifier: format, certificates: trustAnchors ?? [] });

  const buildOptions = creationOptionsBuilder({ rp: { id: RP_ID, name: 'Bench' } });
  const inputs: Input[] = [];
  while (inputs.length < (ROUNDS + 1) * perRound) {
    const options = buildOptions({ user: { username: 'ada', handle: random(64) } });
    inputs.push({
      challenge: options.challenge,
      response: JSON.parse(JSON.stringify(await device.create(options))),
    });
  }

  async function ours({ challenge, response }: Input): Promise<void> {
    const { credential, attestation } = await verifyRegistration(response, {
      challenge,
      rpId: RP_ID,
      origins: [ORIGIN],
      trustAnchors,
    });
    check(credential.id === response.id && attestation.trusted === (format !== 'none'), 'trpc-passkeys');
  }

  async function simpleWebAuthn({ challenge, response }: Input): Promise<void> {
    const expected = { expectedChallenge: challenge, expectedRPID: RP_ID, expectedOrigin: ORIGIN };
    const { registrationInfo } = await verifyRegistrationResponse({ response, ...expected });
    check(registrationInfo?.credential.id === response.id, 'SimpleWebAuthn');
  }

  const samples = await inRotation(`Registration, ${format}`, [ours, simpleWebAuthn], ROUNDS, (work, round) =>
    timeAll(inputs.slice(round * perRound, (round + 1) * perRound), 1, work),
  );
  const [us = 0, peer = 0] = samples.map((times) => (median(times) * 1000) / perRound);
  return [format, us, peer, peer / us];
}

export async function benchRegistration(): Promise<void> {
  const rows = [
    await measure('none', scaled(512)),
    await measure('packed', scaled(24)),
    await measure('tpm', scaled(24)),
  ];
  printTable('verifyRegistration, µs each', ['Format', 'Ours', 'SimpleWebAuthn', 'Times as fast'], rows);
}
