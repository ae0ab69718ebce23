import { createPublicKey, hash, verify } from 'node:crypto';
import { verifyAuthenticationResponse } from '@simplewebauthn/server';
import { verifyAuthentication } from '@trpc-passkeys/server';
import {
  type Algorithm,
  type Assertion,
  assert,
  type BenchPasskey,
  bytes,
  makePasskeys,
  ORIGIN,
  RP_ID,
  random,
} from './keys';
import { check, inRotation, median, printTable, timeAll } from './measure';
import { roundsOr, scaled } from './settings';

const ROUNDS = roundsOr(21);
const PER_ROUND = scaled(256);

interface Input extends Pick<BenchPasskey, 'id' | 'digest' | 'jwk' | 'cose'> {
  challenge: string;
  assertion: Assertion;
  signed: Buffer;
  signature: Buffer;
}

async function ours({ id, cose, challenge, assertion }: Input): Promise<void> {
  const credential = { id, publicKey: cose, signCount: 0 };
  const { userVerified } = await verifyAuthentication(assertion, {
    challenge,
    rpId: RP_ID,
    origins: [ORIGIN],
    credential,
  });
  check(userVerified, 'trpc-passkeys');
}

async function simpleWebAuthn({ id, cose, challenge, assertion }: Input): Promise<void> {
  const { verified } = await verifyAuthenticationResponse({
    response: assertion,
    expectedChallenge: challenge,
    expectedRPID: RP_ID,
    expectedOrigin: ORIGIN,
    credential: { id, publicKey: cose, counter: 0 },
  });
  check(verified, 'SimpleWebAuthn');
}

/** The floor: the key is a JWK already, and the signed bytes are put together. */
function bare({ digest, jwk, signed, signature }: Input): void {
  check(verify(digest, signed, createPublicKey({ key: jwk, format: 'jwk' }), signature), 'node:crypto');
}

function toInput(passkey: BenchPasskey): Input {
  const { id, digest, jwk, cose } = passkey;
  const challenge = random(64);
  const assertion: Assertion = JSON.parse(JSON.stringify(assert(passkey, challenge)));
  const { authenticatorData, clientDataJSON, signature } = assertion.response;
  const signed = Buffer.concat([bytes(authenticatorData), hash('sha256', bytes(clientDataJSON), 'buffer')]);
  return { id, digest, jwk, cose, challenge, assertion, signed, signature: bytes(signature) };
}

async function measure(algorithm: Algorithm, inFlight: number): Promise<(string | number)[]> {
  const inputs = makePasskeys(algorithm, (ROUNDS + 1) * PER_ROUND).map(toInput);
  const samples = await inRotation(
    `${algorithm}, ${inFlight} in flight`,
    [ours, simpleWebAuthn, bare],
    ROUNDS,
    (work, round) => timeAll(inputs.slice(round * PER_ROUND, (round + 1) * PER_ROUND), inFlight, work),
  );
  const [us = 0, peer = 0, floor = 0] = samples.map((times) => (median(times) * 1000) / PER_ROUND);
  return [algorithm, inFlight, us, peer, floor, peer / us, us / floor];
}

export async function benchAuthentication(): Promise<void> {
  const rows = [];
  for (const inFlight of [1, 64]) {
    for (const algorithm of ['ES256', 'EdDSA', 'RS256'] as const)
      rows.push(await measure(algorithm, inFlight));
  }
  const header = ['Key', 'In flight', 'Ours', 'SimpleWebAuthn', 'Bare', 'Times as fast', 'Ours ÷ bare'];
  printTable('verifyAuthentication, µs each', header, rows);
}
