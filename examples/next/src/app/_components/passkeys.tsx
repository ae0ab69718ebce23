'use client';
import { defineElements } from '@trpc-passkeys/client/elements';
import { useRouter } from 'next/navigation';
import { useEffect } from 'react';
import { client } from '~/trpc/passkeys';

/** In an effect, so that React has hydrated the page before the elements draw into it. */
function useElements(): void {
  useEffect(() => defineElements(client), []);
}

export function SignIn() {
  const router = useRouter();
  useElements();
  return <passkey-sign-in sign-up heading-level={1} onpasskey-login={() => router.refresh()} />;
}

export function PasskeyManager() {
  useElements();
  return <passkey-manager />;
}
