import { stepUp, type User } from '@trpc-passkeys/client';
import { defineElements, errorText } from '@trpc-passkeys/client/elements';
import { passkeys, trpc } from './api';
import { find, on, say } from './dom';
import { type OpenNote, unlockNote } from './note';

const noteField = find<HTMLTextAreaElement>('#note');
let username = '';
let note: OpenNote | undefined;

// The elements do sign-up, login, and all that concerns passkeys and sessions. The rest is the demo's own.
defineElements(passkeys);
find('passkey-sign-in').addEventListener('passkey-login', ({ detail }) => show(detail.user));
passkeys.me().then(show, (error: unknown) => say(errorText(error)));

on('#log-out', async () => {
  await passkeys.logout();
  show(null);
  return 'You are signed out.';
});

on('#delete', async () => {
  await stepUp(passkeys, trpc.deleteAccount.mutate);
  show(null);
  return 'Your account is deleted.';
});

on('#unlock', async () => {
  showNote(await unlockNote(username));
  noteField.focus();
  return 'Note unlocked.';
});

on('#note-form', async () => {
  await note?.save(noteField.value);
  return 'Note saved.';
});

function show(user: User | null): void {
  username = user?.username ?? '';
  showNote(undefined);
  find('h1').textContent = user ? `Hello, ${user.displayName}` : 'No password needed';
  find('passkey-sign-in').hidden = !!user;
  find('#signed-in').hidden = !user;
  find('#log-out').hidden = !user;
  find('h1').focus();
}

function showNote(opened: OpenNote | undefined): void {
  note = opened;
  noteField.value = opened?.text ?? '';
  find('#note-form').hidden = !opened;
  find('#unlock').hidden = !!opened;
}
