// The script of the tests' page. Besides the client, it keeps a record of what a user and an app would notice.
import * as React from 'react';
import { createRoot } from 'react-dom/client';
import { defineElements } from '../../client/elements/index';
import { ar } from '../../client/elements/languages/index';
import { createPasskeyClient } from '../../client/index';

const client = createPasskeyClient({ url: '/trpc' });
const [calls, fired] = [[], []];
Object.assign(window, { React, createRoot, defineElements, client, calls, fired });
const settings = new URLSearchParams(location.search);

// The policy forbids style sheets. axe-core takes a page without a background to be white.
document.body.style.background = 'Canvas';
document.addEventListener('securitypolicyviolation', ({ violatedDirective, sample }) => {
  console.error(`The page's policy was violated: ${violatedDirective} ${sample}`);
});
for (const type of ['passkey-login', 'passkey-change', 'passkey-error'])
  document.addEventListener(type, ({ detail }) => {
    fired.push(`${type} ${detail.code ?? detail.type ?? detail.user.username}`);
  });

// The virtual authenticator picks a passkey from autofill at once, so only the tests of autofill have it.
if (!settings.has('autofill')) PublicKeyCredential.isConditionalMediationAvailable = async () => false;

for (const method of ['create', 'get']) {
  const original = navigator.credentials[method].bind(navigator.credentials);
  navigator.credentials[method] = (request) => {
    const call = { name: `${request.mediation ?? 'modal'} ${method}`, state: 'pending' };
    calls.push(call);
    const result = new Promise((resolve, reject) => {
      // A waiting request cannot be touched, and no password manager here makes a silent upgrade. So `answer()`
      // asks the same again as an ordinary request.
      const waiting = new AbortController();
      const signal = AbortSignal.any([request.signal, waiting.signal]);
      window.answer = () => {
        waiting.abort();
        original({ ...request, mediation: undefined }).then(resolve, reject);
      };
      if (call.name !== 'conditional create' || settings.get('upgrade') === 'waits')
        original({ ...request, signal }).then(resolve, (error) => waiting.signal.aborted || reject(error));
      else if (settings.get('upgrade') === 'made') window.answer();
      else reject(new DOMException('No password was filled in', 'NotAllowedError'));
    });
    result.then(
      () => (call.state = 'done'),
      (error) => (call.state = error.name),
    );
    return result;
  };
}

// To show that something does not appear, a test waits for all that could lead to it.
const pending = new Set();
for (const [owner, method] of [
  [window, 'fetch'],
  [Response.prototype, 'json'],
  [PublicKeyCredential, 'getClientCapabilities'],
  [PublicKeyCredential, 'isUserVerifyingPlatformAuthenticatorAvailable'],
]) {
  const original = owner[method];
  owner[method] = function (...args) {
    const result = original.apply(this, args);
    const ended = result.catch(() => {}).then(() => pending.delete(ended));
    pending.add(ended);
    return result;
  };
}
const frame = () => new Promise(requestAnimationFrame);
window.settled = async () => {
  do await Promise.all(pending).then(frame).then(frame).then(frame);
  while (pending.size > 0);
};

if (settings.has('no-webauthn')) delete window.PublicKeyCredential;
if (settings.has('no-storage'))
  for (const name of ['localStorage', 'sessionStorage'])
    Object.defineProperty(window, name, {
      get() {
        throw new DOMException('Access is denied', 'SecurityError');
      },
    });

const textOf = (node) => node.textContent.replace(/\s+/g, ' ').trim();
const root = () => document.querySelector('#shadow')?.shadowRoot ?? document;

/** The kind and the name of what has the focus, such as "button Save". */
window.focused = () => {
  const element = root().activeElement ?? document.activeElement;
  if (element === document.body) return 'nothing';
  const label = element.ariaLabelledByElements?.[0] ?? element.labels?.[0] ?? element;
  return `${element.role ?? element.localName} ${element.ariaLabel ?? textOf(label)}`;
};

/** What each live region says, such as "alert: That failed." */
window.live = () =>
  [...root().querySelectorAll('[role=status], [role=alert]')]
    .filter(textOf)
    .map((region) => `${region.role}: ${textOf(region)}`);

/** A screen reader announces an alert that is added, but a status only if its region was there before. */
window.announced = [];
new MutationObserver((changes) => {
  for (const { target, addedNodes } of changes)
    for (const node of addedNodes)
      if (node.localName === 'p' && (node.role === 'alert' || ['status', 'alert'].includes(target.role)))
        window.announced.push(textOf(node));
}).observe(document.body, { childList: true, subtree: true });

if (!settings.has('undefined')) defineElements(client, { texts: settings.has('arabic') ? ar : {} });
