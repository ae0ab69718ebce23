// Compiled against the built types, and never run.
import { createPasskeyClient } from '@trpc-passkeys/client';
import { defineElements } from '@trpc-passkeys/client/elements';
import { de } from '@trpc-passkeys/client/languages';
import { useRef } from 'react';

const client = createPasskeyClient({ url: '/trpc' });
defineElements(client, { texts: { ...de, errors: { ...de.errors, origin_mismatch: 'Falsche Adresse.' } } });
// @ts-expect-error There is no such text.
defineElements(client, { texts: { singIn: 'Enter' } });
document.addEventListener('passkey-error', ({ detail }) => detail.code satisfies string);

export function Page({ token }: { token: string | undefined }) {
  const ref = useRef<HTMLElement>(null);
  return (
    <>
      <passkey-sign-in
        ref={ref}
        sign-up
        token={token}
        onpasskey-login={({ detail }) => detail.user.id satisfies string}
      >
        <a href="/password">Use your password</a>
      </passkey-sign-in>
      <passkey-manager className="wide" heading-level={3} style={{ margin: 0 }} />
      {/* @ts-expect-error There is no such occasion. */}
      <passkey-offer via="lunch" />
    </>
  );
}
