import { createTRPCClient, httpLink } from '@trpc/client';
import { createPasskeyClient } from '@trpc-passkeys/client';
import type { AppRouter } from '../router';

export const trpc = createTRPCClient<AppRouter>({ links: [httpLink({ url: '/trpc' })] });
export const passkeys = createPasskeyClient(trpc.passkeys);
