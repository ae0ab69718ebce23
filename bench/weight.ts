import { execFileSync } from 'node:child_process';
import { addedBytes, bytesOfElements } from '../test/packages/bundle';
import { check, inRotation, median, printTable } from './measure';
import { roundsOr } from './settings';

const ROUNDS = roundsOr(21);

/** In a new process each time. `before` is loaded ahead of the clock. */
function importMs([name, before]: string[]): number {
  const script = `
    ${before ? `await import('${before}');` : ''}
    const start = performance.now();
    const exported = Object.keys(await import('${name}')).length;
    console.log(JSON.stringify([performance.now() - start, exported]));`;
  const [ms, exported] = JSON.parse(
    execFileSync(process.execPath, ['--input-type=module', '--eval', script], { encoding: 'utf8' }),
  );
  check(exported > 0, `${name} exports nothing`);
  return ms;
}

const imports = [
  ['@trpc-passkeys/server'],
  ['@trpc-passkeys/server', '@trpc/server'],
  ['@simplewebauthn/server'],
];
const [cold = 0, inApp = 0, peer = 0] = (
  await inRotation('Importing', imports, ROUNDS, async (each) => importMs(each))
).map(median);
printTable(
  'Import, ms',
  ['Ours', 'Ours, after @trpc/server', 'SimpleWebAuthn', 'Ours ÷ SimpleWebAuthn'],
  [[cold, inApp, peer, cold / peer]],
);

const sizes = ['createPasskeyClient', 'createPasskeyClient, stepUp, upgradeToPasskey, derivePrfKey'];
printTable(
  'Client',
  ['Imports', 'Bytes added, gzipped'],
  [
    ...sizes.map((names) => [names, addedBytes(names).toLocaleString('en')]),
    ['The elements, beside the client', bytesOfElements().toLocaleString('en')],
  ],
);
