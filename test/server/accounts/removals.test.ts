import { describe, expect, it } from 'vitest';
import { memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import { createApp, describeOnStorages, refuses } from '../app';

const notice = ({ id }) => ({ rpId: 'example.org', credentialId: id });

async function addPasskey(self, knobs = {}) {
  const device = createTestAuthenticator(knobs);
  return { device, ...(await device.register(self)) };
}

describeOnStorages('a removal', (start) => {
  it.each([
    ['remove', (_, { self, credential }) => self.credentials.remove({ id: credential.id })],
    ['revokePasskey', ({ passkeys }, { user, credential }) => passkeys.revokePasskey(user.id, credential.id)],
    ['deleteUser', ({ passkeys }, { user }) => passkeys.deleteUser(user.id)],
  ])(
    "by %s reaches the user's next visit, and the device on which the passkey is picked",
    async (_, remove) => {
      const app = start();
      const ada = await app.signUp();
      await addPasskey(ada.self);
      await remove(app, ada);
      expect((await ada.self.credentials.signals()).sync.removed).toContainEqual(notice(ada.credential));
      await refuses(ada.device.login(app.anyone), 'credential_unknown');
    },
  );

  it('is in its own answer and in later logins, with the names and with no list of accepted passkeys', async () => {
    const { anyone, signUp } = start();
    const { self, credential, username } = await signUp();
    const other = await addPasskey(self);
    const names = {
      rpId: 'example.org',
      userHandles: [expect.any(String)],
      name: username,
      displayName: username,
    };
    const sync = { removed: [notice(credential)], names };
    expect(await self.credentials.remove({ id: credential.id })).toEqual({ sync });
    expect(await other.device.login(anyone)).toEqual({
      user: other.user,
      credential: expect.anything(),
      sync,
    });
    expect(await other.device.login(start({ signals: false }).anyone)).not.toHaveProperty('sync');
  });

  it('is not lost among others at the same moment', async () => {
    const { self } = await start().signUp();
    const added = [];
    for (let count = 0; count < 5; count++) added.push((await addPasskey(self)).credential);
    await Promise.all(added.map(({ id }) => self.credentials.remove({ id })));
    expect(new Set((await self.credentials.signals()).sync.removed)).toEqual(new Set(added.map(notice)));
  });

  it('that was refused leaves no record', async () => {
    const app = start();
    const { self, credential, device } = await app.signUp();
    await refuses(self.credentials.remove({ id: credential.id }), 'last_credential');
    expect((await self.credentials.signals()).sync.removed).toEqual([]);
    const emptied = start({ storage: { ...app.storage, registrar: memoryStorage().registrar } });
    await refuses(device.login(emptied.anyone), 'passkey_unrecognized');
  });
});

describe('a passkey that the storage merely lacks', () => {
  it('is refused with a code of its own, and is in no signal', async () => {
    const { device, user } = await createApp().signUp();
    const { anyone, as } = createApp();
    await refuses(device.login(anyone), 'passkey_unrecognized');
    expect(await as(user).credentials.signals()).toEqual({});
  });

  it('is not forgotten because another user registered and removed its ID', async () => {
    const ada = await createApp().signUp();
    const app = createApp();
    const eve = await app.signUp();
    await addPasskey(eve.self, { credentialId: ada.credential.id });
    await eve.self.credentials.remove({ id: ada.credential.id });
    await refuses(ada.device.login(app.anyone), 'passkey_unrecognized');
  });
});

describe('the record of a removal', () => {
  it('outlives the ephemeral store where the storage has a durable one', async () => {
    const storage = { ...memoryStorage(), durable: memoryStorage().ephemeral };
    const { signUp, passkeys } = createApp({ storage });
    const { user, credential, device } = await signUp();
    await passkeys.revokePasskey(user.id, credential.id);
    const flushed = createApp({ storage: { ...storage, ephemeral: memoryStorage().ephemeral } });
    await refuses(device.login(flushed.anyone), 'credential_unknown');
    expect((await flushed.as(user).credentials.signals()).sync.removed).toEqual([notice(credential)]);
  });

  it('is not signalled while a restore has brought the passkey back', async () => {
    const { signUp, storage } = createApp();
    const { self, credential, user } = await signUp();
    const backup = await storage.registrar.getAccount({ id: user.id });
    await addPasskey(self);
    await self.credentials.remove({ id: credential.id });
    await storage.registrar.registerCredentialAttestation({
      credential: backup.credentials[0],
      user: backup.user,
      newUser: false,
      maxCredentials: 20,
    });
    expect((await self.credentials.signals()).sync.removed).toEqual([]);
  });

  it.each([
    [
      'removeCredential',
      'credential_not_found',
      (passkeys, ada) => passkeys.revokePasskey(ada.user.id, ada.credential.id),
    ],
    ['deleteUser', 'ok', (passkeys, ada) => passkeys.deleteUser(ada.user.id)],
  ])('is completed by a second try, if %s went through and then failed', async (method, outcome, remove) => {
    const { signUp, passkeys, storage, anyone } = createApp();
    const ada = await signUp();
    const original = storage.registrar[method];
    storage.registrar[method] = (input) => original(input).then(() => Promise.reject(new Error('lost')));
    await refuses(remove(passkeys, ada), 'storage_failure');
    await refuses(ada.device.login(anyone), 'passkey_unrecognized');
    storage.registrar[method] = original;
    await refuses(remove(passkeys, ada), outcome);
    await refuses(ada.device.login(anyone), 'credential_unknown');
  });

  it.each([
    ['is repeated', 'credential_not_found', false, undefined],
    ['fails', 'storage_failure', false, () => Promise.reject(new Error('down'))],
    ['fails after a restore', 'storage_failure', true, () => Promise.reject(new Error('down'))],
    ['is refused after a restore', 'last_credential', true, async () => 'last_credential'],
  ])(
    'outlasts a later removal of the same passkey that %s',
    async (_, code, isRestored, removeCredential) => {
      const { signUp, passkeys, storage } = createApp();
      const { user, credential, device } = await signUp();
      const rows = await passkeys.exportUser(user.id);
      const backup = memoryStorage().registrar;
      await createApp({ storage: { ...memoryStorage(), registrar: backup } }).passkeys.importCredentials(
        rows,
      );
      await passkeys.revokePasskey(user.id, credential.id);

      const registrar = {
        ...(isRestored ? backup : storage.registrar),
        ...(removeCredential && { removeCredential }),
      };
      const later = createApp({ storage: { ...storage, registrar } });
      await refuses(later.passkeys.revokePasskey(user.id, credential.id), code);

      const { anyone, as } = createApp({ storage });
      await refuses(device.login(anyone), 'credential_unknown');
      expect((await as(user).credentials.signals()).sync.removed).toEqual([notice(credential)]);
      expect(await passkeys.importCredentials(rows)).toMatchObject({ imported: 0 });
    },
  );

  it('outlasts a second deletion of its user', async () => {
    const { signUp, passkeys, anyone } = createApp();
    const { user, device } = await signUp();
    const rows = await passkeys.exportUser(user.id);
    expect([await passkeys.deleteUser(user.id), await passkeys.deleteUser(user.id)]).toEqual([true, false]);
    await refuses(device.login(anyone), 'credential_unknown');
    expect(await passkeys.importCredentials(rows)).toMatchObject({ imported: 0 });
  });

  it('fails no login if it cannot be read, and the operator is told', async () => {
    const durable = { ...memoryStorage().ephemeral, get: () => Promise.reject(new Error('down')) };
    const { signUp, anyone, events } = createApp({ storage: { ...memoryStorage(), durable } });
    const { device } = await signUp();
    expect((await device.login(anyone)).sync.removed).toEqual([]);
    expect(events.at(-2)).toMatchObject({ type: 'failed', code: 'storage_failure', detail: 'down' });
  });
});
