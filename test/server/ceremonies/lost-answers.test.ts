import { TRPCError } from '@trpc/server';
import { describe, expect, it, vi } from 'vitest';
import { memoryStorage } from '../../../server/index';
import { createTestAuthenticator } from '../../../server/testing';
import {
  answerLogin,
  answerRegistration,
  CONFIG,
  createApp,
  describeOnStorages,
  newName,
  refuses,
  travel,
} from '../app';

const answerSignUp = (router, knobs = {}) =>
  answerRegistration(createTestAuthenticator(), router, { username: newName() }, knobs);
const statusOf = async (router, answer) => (await router.registration.settle(answer)).status;

/** Memory storage on which storing a passkey waits for `release()`. */
function withHeldWrites() {
  const storage = memoryStorage();
  let release: () => void;
  const released = new Promise((resolve) => (release = resolve));
  const write = vi.fn(async (request) => {
    await released;
    return storage.registrar.registerCredentialAttestation(request);
  });
  const registrar = { ...storage.registrar, registerCredentialAttestation: write };
  return { storage: { ...storage, registrar }, write, release };
}

describeOnStorages('a registration that is sent again', (start) => {
  it('is told that the passkey is stored, even late, and opens no session', async () => {
    const { anyone, logins } = start();
    const answer = await answerSignUp(anyone);
    await anyone.registration.finish(answer);
    await refuses(anyone.registration.finish(answer), 'passkey_stored');
    travel(600_000);
    await refuses(anyone.registration.finish(answer), 'passkey_stored');
    expect(await statusOf(anyone, answer)).toBe('stored');
    expect(logins).toHaveLength(1);
  });

  it("tells nothing to one who knows only a passkey's ID", async () => {
    const { anyone, signUp } = start();
    const { credential } = await signUp();
    const answer = await answerSignUp(anyone, { credentialId: credential.id });
    await refuses(anyone.registration.finish(answer), 'credential_exists');
    await refuses(anyone.registration.finish(answer), 'challenge_unknown');
    // 'refused' would have the client delete the passkey that holds the ID.
    expect(await statusOf(anyone, answer)).toBe('unknown');
  });
});

describeOnStorages('settling a registration', (start) => {
  it.each([
    ['user_not_verified', { userVerified: false }, 0],
    ['origin_mismatch', { origin: 'https://example.com' }, 0],
    ['challenge_expired', {}, 600_000],
  ])('says "refused" after %s', async (code, knobs, delayMs) => {
    const { anyone } = start({ userVerification: 'required' });
    const answer = await answerSignUp(anyone, knobs);
    travel(delayMs);
    await refuses(anyone.registration.finish(answer), code);
    expect(await statusOf(anyone, answer)).toBe('refused');
  });

  it('ends one that is still open, so that "refused" stays true', async () => {
    const { anyone } = start();
    const answer = await answerSignUp(anyone);
    expect(await statusOf(anyone, answer)).toBe('refused');
    await refuses(anyone.registration.finish(answer), 'challenge_unknown');
  });

  it('says "stored" when only the login after it was refused', async () => {
    const onLogin = () => Promise.reject(new TRPCError({ code: 'FORBIDDEN', message: 'Not yet' }));
    const { anyone } = start({ session: { ...CONFIG.session, onLogin } });
    const answer = await answerSignUp(anyone);
    await expect(anyone.registration.finish(answer)).rejects.toThrow('Not yet');
    expect(await statusOf(anyone, answer)).toBe('stored');
  });
});

describe('a registration whose write is slow', () => {
  it('is not called refused, though a second copy comes after the challenge has expired', async () => {
    const { storage, write, release } = withHeldWrites();
    const { anyone } = createApp({ storage });
    const answer = await answerSignUp(anyone);
    const first = anyone.registration.finish(answer);
    await vi.waitUntil(() => write.mock.calls.length, 30_000);
    travel(600_000);
    await refuses(anyone.registration.finish(answer), 'challenge_expired');
    expect(await statusOf(anyone, answer)).toBe('unknown');
    release();
    await first;
    expect(await statusOf(anyone, answer)).toBe('stored');
  });

  it("is not called refused at the time limit, and keeps the app's new user", async () => {
    const { storage, write, release } = withHeldWrites();
    const undo = vi.fn();
    const { anyone } = createApp({ storage, storageTimeoutMs: 20, signUp: () => ({ id: '1', undo }) });
    const answer = await answerSignUp(anyone);
    await refuses(anyone.registration.finish(answer), 'storage_failure');
    expect(await statusOf(anyone, answer)).toBe('unknown');
    release();
    await write.mock.results[0].value;
    expect(await statusOf(anyone, answer)).toBe('stored');
    expect(undo).not.toHaveBeenCalled();
  });

  it('does not get its token back at the time limit', async () => {
    const { storage } = withHeldWrites();
    const { anyone, passkeys } = createApp({ storage, storageTimeoutMs: 20 });
    const token = await passkeys.createEnrollmentToken({ id: '1', username: 'ada' });
    await refuses(createTestAuthenticator().register(anyone, { token }), 'storage_failure');
    await refuses(anyone.registration.start({ token }), 'invalid_token');
  });
});

describeOnStorages('a late answer that the browser sends seven times', (start) => {
  it.each([
    ['authentication', ({ anyone }, { device }) => answerLogin(device, anyone)],
    ['registration', ({ anyone }) => answerSignUp(anyone)],
  ])('to %s.finish keeps its status, and is counted and reported once', async (ceremony, prepare) => {
    const caller = newName();
    const ada = await start().signUp();
    const app = start({ challengeTtlMs: 5000, rateLimit: { key: () => caller, max: 3 } });
    const answer = await prepare(app, ada);
    travel(5000);
    for (let copy = 0; copy < 7; copy++)
      await expect(app.anyone[ceremony].finish(answer)).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(app.events).toMatchObject([{ type: 'refused', code: 'challenge_expired' }]);
    await app.anyone.authentication.start({});
  });

  it('to a step-up is reported once', async () => {
    const { signUp, events } = start();
    const { self, device } = await signUp();
    const challengeId = await self.pay({}).catch(({ message }) => /challenge (\S+)\)/.exec(message)[1]);
    const credential = await device.get((await self.stepUp.start({ challengeId })).options);
    travel(300_000);
    for (let copy = 0; copy < 7; copy++)
      await refuses(self.pay({ $stepUp: { challengeId, credential } }), 'challenge_expired');
    expect(events.filter(({ type }) => type === 'refused')).toHaveLength(1);
  });
});
