import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { cookieSession, memoryStorage } from '../../../server/index';
import { CONFIG, createApp, newName, refuses } from '../app';

const rp = (members) => ({ rp: { ...CONFIG.rp, ...members } });
const origin = (value) => rp({ origins: [value] });
const FINGERPRINT = createHash('sha256').update('signing certificate').digest();
const ANDROID = { packageName: 'org.example.app', fingerprints: [FINGERPRINT.toString('hex')] };

describe('the configuration', () => {
  it.each([
    [{ rp: undefined }, /rp is missing/],
    [rp({ id: 'https://example.org' }), /rp.id must be a domain .* not a URL/],
    [rp({ id: '127.0.0.1' }), /not an IP address/],
    [rp({ id: '0x7f.1' }), /not an IP address/],
    [rp({ id: '::1' }), /not an IP address/],
    [rp({ id: 'localhost:3000' }), /without a port/],
    [rp({ id: '*.example.org' }), /rp.id must be a domain/],
    [rp({ id: undefined }), /rp.id must be a domain/],
    [rp({ name: ' ' }), /rp.name/],
    [rp({ origins: [] }), /rp.origins must list/],
    [rp({ origins: 'https://example.org' }), /rp.origins must be an array/],
    [origin('https://example.org/login'), /no path.*write "https:\/\/example.org"/],
    [origin('https://ada@example.org'), /no path, query or user/],
    [origin('http://example.org'), /plain http only on localhost/],
    [origin('http://notlocalhost'), /plain http only on localhost/],
    [origin('http://127.0.0.1:3000'), /not an IP address/],
    [origin('example.org'), /starts with https:/],
    [origin(undefined), /starts with https:/],
    [origin('android:apk-key-hash:AB:CD'), /SHA-256 in base64url/],
    [rp({ topOrigins: ['*'] }), /rp.topOrigins has "\*"/],
    [rp({ androidApps: [{ ...ANDROID, fingerprints: ['AB:CD'] }] }), /SHA-256 fingerprints/],
    [rp({ appleApps: ['org.example.app'] }), /team and bundle ID/],
    [
      rp({ origins: ['https://www.example.org'], appleApps: ['ABCDE12345.org.example'] }),
      /add it to rp.origins/,
    ],
    [rp({ manageUrl: '/passkeys' }), /rp.manageUrl must be a whole URL/],
    [rp({ topOrigin: ['https://example.com'] }), /rp has no option "topOrigin"/],
    [{ userVerfication: 'required' }, /has no option "userVerfication"/],
    [{ secret: 'x'.repeat(31) }, /secret must be 32/],
    [{ secret: undefined }, /secret must be 32/],
    [{ signUp: undefined }, /signUp must be/],
    [{ signUp: true }, /signUp must be/],
    [{ storage: Promise.resolve(memoryStorage()) }, /await sqlStorage/],
    [{ storage: { ...memoryStorage(), registrar: {} } }, /storage.registrar lacks the method/],
    [{ session: cookieSession }, /session must be cookieSession\(\)/],
    [{ session: { currentUser() {} } }, /session.onLogin must be a function/],
    [{ userVerification: 'Required' }, /userVerification must be one of/],
    [{ challengeTtlMs: '600000' }, /challengeTtlMs must be a whole number/],
    [{ requireLoginTicket: 'true' }, /requireLoginTicket must be true or false/],
    [{ maxPasskeysPerUser: 0 }, /maxPasskeysPerUser/],
    [{ algorithms: [-1] }, /algorithms must list some of -7 \(ES256\)/],
    [{ rateLimit: { max: 5 } }, /rateLimit.key must be a function/],
    [{ rateLimit: { key() {}, window: 5 } }, /rateLimit has no option "window"/],
    [{ extensions: { prf: {} } }, /extensions has no option "prf"/],
    [
      { extensions: { authentication: { prf: { eval: { first: new Uint8Array(1) } } } } },
      /prf.eval.first is not in its JSON form/,
    ],
    [
      { extensions: { registration: { credentialProtectionPolicy: 'userVerificationRequired' } } },
      /needs userVerification/,
    ],
    [{ attestation: { trustAnchor: [] } }, /attestation has no option "trustAnchor"/],
    [{ attestation: { trustAnchors: [] } }, /would refuse every passkey/],
    [{ attestation: { trustAnchors: ['./root.pem'] } }, /not its path/],
  ])('refuses mistake %# at start-up, and says what to change', (config, message) => {
    expect(() => createApp(config)).toThrow(message);
    expect(() => createApp(config)).toThrow(TypeError);
  });

  it.each([
    ['https://example.org/', 'https://example.org'],
    [' HTTPS://Example.ORG:443 ', 'https://example.org'],
    ['https://bücher.example.org', 'https://xn--bcher-kva.example.org'],
    ['http://localhost:80', 'http://localhost'],
    [
      `android:apk-key-hash:${FINGERPRINT.toString('base64')}`,
      `android:apk-key-hash:${FINGERPRINT.toString('base64url')}`,
    ],
  ])('takes the origin %j as %j, and as nothing else', async (written, sent) => {
    const { signUp } = createApp(rp({ id: 'Example.ORG', origins: [written] }));
    await signUp(newName(), { origin: sent, rpId: 'example.org' });
    await refuses(signUp(newName(), { origin: `${sent}:8443` }), 'origin_mismatch');
  });

  it('reaches the options of both ceremonies', async () => {
    const { anyone } = createApp({
      ...rp({ appId: 'https://example.org/u2f.json' }),
      challengeTtlMs: 5000,
      userVerification: 'required',
      residentKey: 'preferred',
      attachment: 'cross-platform',
      hints: ['security-key'],
    });
    const common = { timeout: 5000, hints: ['security-key'] };
    expect((await anyone.registration.start({ username: 'ada' })).options).toMatchObject({
      ...common,
      rp: { id: 'example.org', name: 'Example' },
      pubKeyCredParams: [{ alg: -7 }, { alg: -8 }, { alg: -257 }],
      authenticatorSelection: {
        userVerification: 'required',
        residentKey: 'preferred',
        authenticatorAttachment: 'cross-platform',
      },
      attestation: 'none',
      extensions: { credProps: true, appidExclude: 'https://example.org/u2f.json' },
    });
    expect((await anyone.authentication.start({})).options).toMatchObject({
      ...common,
      userVerification: 'required',
      allowCredentials: [],
      extensions: { appid: 'https://example.org/u2f.json' },
    });
  });
});

describe('the well-known documents', () => {
  const full = rp({
    origins: ['https://example.org/', 'https://example.de', 'http://localhost:3000'],
    androidApps: [ANDROID],
    appleApps: ['ABCDE12345.org.example.app'],
    enrollUrl: 'https://example.org/passkeys/new',
    manageUrl: 'https://example.org/passkeys',
  });

  it('come from the one configuration', () => {
    expect(Object.fromEntries(createApp(full).passkeys.wellKnown)).toEqual({
      '/.well-known/webauthn': { origins: ['https://example.org', 'https://example.de'] },
      '/.well-known/passkey-endpoints': {
        enroll: 'https://example.org/passkeys/new',
        manage: 'https://example.org/passkeys',
      },
      '/.well-known/apple-app-site-association': { webcredentials: { apps: ['ABCDE12345.org.example.app'] } },
      '/.well-known/assetlinks.json': [
        {
          relation: [
            'delegate_permission/common.handle_all_urls',
            'delegate_permission/common.get_login_creds',
          ],
          target: {
            namespace: 'android_app',
            package_name: 'org.example.app',
            sha256_cert_fingerprints: [FINGERPRINT.toString('hex').toUpperCase().match(/../g).join(':')],
          },
        },
      ],
    });
  });

  it('leave out apps that are not configured', () => {
    expect([...createApp().passkeys.wellKnown.keys()]).toEqual([
      '/.well-known/webauthn',
      '/.well-known/passkey-endpoints',
    ]);
  });

  it('let the Android app and the related origin in', async () => {
    const { signUp, anyone } = createApp(full);
    const { device, user } = await signUp('ada', {
      origin: `android:apk-key-hash:${FINGERPRINT.toString('base64url')}`,
    });
    expect((await device.login(anyone, {}, { origin: 'https://example.de' })).user).toEqual(user);
  });
});
