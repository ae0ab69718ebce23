'use client';
import { defineElements } from '@trpc-passkeys/client/elements';
import { useRouter } from 'next/navigation';
import { useEffect, useRef } from 'react';
import { client } from '~/trpc/passkeys';

/** In an effect, so that React has hydrated the page before the elements draw into it. */
function useElements(): void {
  useEffect(() => defineElements(client), []);
}

export function SignIn() {
  const { refresh } = useRouter();
  const ref = useRef<HTMLElement>(null);
  useElements();
  // Not as a prop, since React attaches no custom event's listener to a page that it hydrates.
  useEffect(() => {
    const element = ref.current;
    element?.addEventListener('passkey-login', refresh);
    return () => element?.removeEventListener('passkey-login', refresh);
  }, [refresh]);
  return <passkey-sign-in ref={ref} sign-up heading-level={1} />;
}

export function PasskeyManager() {
  useElements();
  return <passkey-manager />;
}
