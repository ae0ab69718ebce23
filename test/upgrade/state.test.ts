// What version 0.1.0 wrote must go on working. Never rewrite the fixture to make a test here pass.
import { expect, it } from 'vitest';
import { createTestAuthenticator } from '../../server/testing';
import { attachProof } from '../../shared/step-up';
import { refuses, travel } from '../server/app';
import { describeWith } from '../support/needs';
import { answerWith, startApp } from './app';
import { DEPLOYMENTS, openState, STATE } from './state';

const { ada, grace, mary, invited, open } = STATE;
const [SPARED] = grace.cookies;
const device = createTestAuthenticator();

let made = 0;
/** A new passkey, on an authenticator that holds none of the account's. */
async function answer({ challengeId, options }) {
  const credentialId = Buffer.from(`new passkey ${++made}`).toString('base64url');
  return {
    challengeId,
    credential: await device.create({ ...options, excludeCredentials: [] }, { credentialId }),
  };
}

const register = async (api, input = {}) =>
  api.registration.finish(await answer(await api.registration.start(input)));
const logIn = async (api, passkey) =>
  api.authentication.finish(await answerWith(passkey, await api.authentication.start({})));

for (const deployment of DEPLOYMENTS) {
  describeWith(deployment.missing, `the state of version 0.1.0 on ${deployment.name}`, () => {
    async function start() {
      const storage = await openState(deployment);
      const app = startApp(storage);
      return {
        ...app,
        storage,
        whoHolds: (cookies) => Promise.all(cookies.map((each) => app.as(each).me())),
      };
    }

    it('logs its passkeys in, but not the one that was removed', async () => {
      const { as } = await start();
      for (const passkey of ada.passkeys)
        expect(await logIn(as(), passkey)).toMatchObject({ user: ada.user });
      expect(await logIn(as(), grace.passkeys[1])).toMatchObject({ user: grace.user });
      // That version kept no record of a removal.
      await refuses(logIn(as(), grace.passkeys[0]), 'passkey_unrecognized');
    });

    it('honours its sessions, which can change passkeys and log out', async () => {
      const { as, whoHolds } = await start();
      expect(await whoHolds(ada.cookies)).toEqual([ada.user, ada.user]);
      expect(await register(as(ada.cookies[0]))).toMatchObject({ user: ada.user });
      await as(ada.cookies[0]).credentials.remove({ id: ada.passkeys[0].id });
      expect(await whoHolds(ada.cookies)).toEqual([ada.user, ada.user]);
      await as(ada.cookies[1]).logout();
      expect(await whoHolds(ada.cookies)).toEqual([ada.user, null]);
    });

    it('honours the spared session for the rest of its hour', async () => {
      const { as, whoHolds } = await start();
      const { credential } = await register(as(SPARED));
      await as(SPARED).credentials.remove({ id: credential.id });
      expect(await whoHolds(grace.cookies)).toEqual([grace.user, grace.user]);
      travel(3_540_000);
      expect(await whoHolds(grace.cookies)).toEqual([null, grace.user]);
    });

    it('finishes each open registration, once', async () => {
      const { as } = await start();
      for (const [started, cookie, user] of [
        [open.signUp, '', { username: 'hedy' }],
        [open.add, ada.cookies[0], ada.user],
        [open.recovery, '', ada.user],
        [open.invitation, '', invited.user],
      ]) {
        expect(await as(cookie).registration.finish(await answer(started))).toMatchObject({ user });
        await refuses(as(cookie).registration.finish(await answer(started)), 'challenge_unknown');
      }
    });

    it('finishes each open login and step-up, once', async () => {
      const { as } = await start();
      for (const started of [open.login, open.loginByName]) {
        const input = await answerWith(ada.passkeys[0], started);
        expect(await as().authentication.finish(input)).toMatchObject({ user: ada.user });
        await refuses(as().authentication.finish(input), 'challenge_unknown');
      }
      const payment = attachProof({ amount: 5 }, await answerWith(ada.passkeys[0], open.stepUp));
      expect(await as(ada.cookies[0]).pay(payment)).toBe('paid');
      await refuses(as(ada.cookies[0]).pay(payment), 'challenge_unknown');
    });

    it('honours its tokens and its revocation mark, also once a new token is made', async () => {
      const { as, passkeys } = await start();
      await passkeys.createEnrollmentToken(mary.user);
      await refuses(register(as(), { token: mary.voidToken }), 'invalid_token');
      for (const { token, user } of [mary, invited]) {
        expect(await register(as(), { token })).toMatchObject({ user });
        await refuses(register(as(), { token }), 'invalid_token');
      }
    });

    it.each(['an old', 'a new'])('voids the user’s old tokens when %s one is used', async (which) => {
      const { as, passkeys } = await start();
      const token = which === 'an old' ? ada.tokens[1] : await passkeys.createEnrollmentToken(ada.user);
      await register(as(), { token });
      await passkeys.createEnrollmentToken(ada.user);
      for (const old of ada.tokens) await refuses(register(as(), { token: old }), 'invalid_token');
      await refuses(as().registration.finish(await answer(open.recovery)), 'invalid_token');
      expect(await register(as(), { token: mary.token })).toMatchObject({ user: mary.user });
    });

    it('ends a user’s sessions at endSessions, the spared one too, and lets them log in again', async () => {
      const { as, browser, passkeys, whoHolds } = await start();
      await passkeys.endSessions(grace.user.id);
      expect(await whoHolds([...grace.cookies, ...ada.cookies])).toEqual([null, null, ada.user, ada.user]);
      await passkeys.endSessions(ada.user.id);
      expect(await whoHolds(ada.cookies)).toEqual([null, null]);
      await refuses(as(ada.cookies[0]).registration.finish(await answer(open.add)), 'not_signed_in');
      const { api } = browser(ada.cookies[0]);
      await logIn(api, ada.passkeys[0]);
      expect(await api.me()).toEqual(ada.user);
    });

    it('lists only the current one of its sessions, whose ID opens nothing, and which can end itself', async () => {
      const { as, whoHolds } = await start();
      const listed = await as(ada.cookies[0]).sessions.list();
      expect(listed).toMatchObject([{ current: true, browser: null, system: null }]);
      expect(await as(SPARED).sessions.list()).toMatchObject([{ current: true, credentialId: null }]);
      const [{ id }] = listed;
      expect(await as(ada.cookies[0].replace(/=.*/, `=${id}`)).me()).toBeNull();
      await refuses(as(grace.cookies[1]).sessions.end({ id }), 'session_not_found');
      await as(ada.cookies[0]).sessions.end({ id });
      expect(await whoHolds(ada.cookies)).toEqual([null, ada.user]);
    });

    it('ends a user’s sessions at endOthers, the spared one too, but only from a new login', async () => {
      const { as, browser, whoHolds } = await start();
      await refuses(as(grace.cookies[1]).sessions.endOthers(), 'reauthentication_required');
      expect(await whoHolds(grace.cookies)).toEqual([grace.user, grace.user]);
      const { api } = browser();
      await logIn(api, grace.passkeys[1]);
      await api.sessions.endOthers();
      expect(await whoHolds([...grace.cookies, ...ada.cookies])).toEqual([null, null, ada.user, ada.user]);
      expect(await api.me()).toEqual(grace.user);
    });

    it('ends the spared session when a passkey of its user is revoked, for good', async () => {
      const { as, passkeys, whoHolds } = await start();
      await passkeys.revokePasskey(grace.user.id, grace.passkeys[1].id);
      expect(await whoHolds(grace.cookies)).toEqual([null, null]);
      await register(as(), { token: await passkeys.createEnrollmentToken(grace.user) });
      await refuses(register(as(SPARED)), 'not_signed_in');
      travel(3_600_000);
      expect(await whoHolds(grace.cookies)).toEqual([null, null]);
    });

    it('refuses its cookies, tokens and challenges at another RP ID', async () => {
      const { storage, whoHolds } = await start();
      const other = startApp(storage, 'example.net');
      for (const cookie of [...ada.cookies, ...grace.cookies]) expect(await other.as(cookie).me()).toBeNull();
      await refuses(register(other.as(), { token: ada.tokens[0] }), 'invalid_token');
      await refuses(other.as().registration.finish(await answer(open.signUp)), 'challenge_unknown');
      expect(await whoHolds([ada.cookies[0], SPARED])).toEqual([ada.user, grace.user]);
    });
  });
}
