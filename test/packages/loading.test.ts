import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { createTestAuthenticator } from '../../server/testing';
import { createApp } from '../server/app';
import { bundle } from './bundle';
import { ENTRIES } from './entries';

const node = (...args) => execFileSync(process.execPath, args, { encoding: 'utf8', stdio: 'pipe' });

describe('the built packages', () => {
  it.each(ENTRIES)('give $name to require(), and again under $rootName', ({ name, rootName }) => {
    const script = `const own = require('${name}'); Object.keys(own).length > 0 && own === require('${rootName}')`;
    expect(node('--print', script)).toBe('true\n');
  });

  it('are harmless during server rendering', () => {
    const script = `
      import { createElement } from 'react';
      import { renderToString } from 'react-dom/server';
      import { createPasskeyClient, getCapabilities, upgradeToPasskey } from '@trpc-passkeys/client';
      import { usePasskeys } from '@trpc-passkeys/client/react';
      const client = createPasskeyClient({ url: '/trpc' });
      console.log(JSON.stringify([
        renderToString(createElement(() => String(usePasskeys(client, { autofill: true }).pending))),
        Object.values(await getCapabilities()).includes(true),
        await upgradeToPasskey(client),
        await client.login().catch(({ code }) => code),
      ]));`;
    expect(JSON.parse(node('--input-type=module', '--eval', script))).toEqual([
      'false',
      false,
      null,
      'unsupported',
    ]);
  });

  it.each(['node', 'browser', 'workerd'])(
    'define no element and no DOM on a server, under the condition %s',
    (condition) => {
      const { text } = bundle(
        `import { createPasskeyClient } from '@trpc-passkeys/client';
      import { defineElements } from '@trpc-passkeys/client/elements';
      defineElements(createPasskeyClient({ url: '/trpc' }));
      console.log(typeof document, typeof HTMLElement, typeof customElements);`,
        { conditions: [condition] },
      );
      expect(node('--input-type=module', '--eval', text)).toBe('undefined undefined undefined\n');
    },
  );

  // Names from each library's own code, since a bundled one has no file of its own.
  const LIBRARIES = ['AsnParser', 'LocalBaseBlock', 'ml_dsa44 ='];
  const librariesIn = (code) => LIBRARIES.filter((name) => code.includes(name));

  const VERIFIER = 'function verifyAuthentication';

  /** Which of these names are in the code that a new process loads to verify a registration and a login. */
  async function codeLoadedFor(load, knobs) {
    const { anyone } = createApp();
    const device = createTestAuthenticator(knobs);
    const creation = (await anyone.registration.start({ username: 'ada' })).options;
    const request = (await anyone.authentication.start({})).options;
    const expected = ({ challenge }) =>
      JSON.stringify({ challenge, rpId: 'example.org', origins: ['https://example.org'] });
    const script = `
      import { readFileSync } from 'node:fs';
      import { Session } from 'node:inspector';
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      const { verifyRegistration, verifyAuthentication } = await ${load}('@trpc-passkeys/server');
      const { credential } = await verifyRegistration(${JSON.stringify(await device.create(creation))}, ${expected(creation)});
      await verifyAuthentication(${JSON.stringify(await device.get(request))}, { ...${expected(request)}, credential });
      const code = [];
      const session = new Session();
      session.connect();
      session.on('Debugger.scriptParsed', ({ params: { url } }) => {
        if (/^file:.*(server.dist|node_modules)/.test(url)) code.push(readFileSync(new URL(url), 'utf8'));
      });
      session.post('Debugger.enable');
      console.log(code.join('').match(/${[VERIFIER, ...LIBRARIES].join('|')}/g).join());`;
    return node('--input-type=module', '--eval', script);
  }

  describe.each(['import', 'require'])('by %s()', (load) => {
    it.each([-7, -8, -257])(
      'load no certificate or post-quantum code for a `none` passkey of algorithm %i',
      async (algorithm) => {
        const loaded = await codeLoadedFor(load, { algorithm });
        expect(loaded).toContain(VERIFIER);
        expect(librariesIn(loaded)).toEqual([]);
      },
    );

    it('load both when a response needs them', async () => {
      expect(librariesIn(await codeLoadedFor(load, { algorithm: -48, format: 'packed' }))).toEqual(LIBRARIES);
    });
  });
});
