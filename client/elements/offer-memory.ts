// What <passkey-offer> remembers in this browser. Storage may be blocked, and then nothing is remembered.
const SNOOZE_MS = 30 * 86_400_000;
const CROSS_DEVICE_KEY = 'trpc-passkeys.cross-device';

const snoozeKey = (userId: string): string => `trpc-passkeys.offer.${userId}`;

export function snooze(userId: string): void {
  quietly(() => localStorage.setItem(snoozeKey(userId), String(Date.now() + SNOOZE_MS)));
}

export function isSnoozed(userId: string): boolean {
  return Number(quietly(() => localStorage.getItem(snoozeKey(userId)))) > Date.now();
}

/** It is kept for the tab, since the offer is often on the page after the login's. */
export function noteLogin(userId: string, wasCrossDevice: boolean): void {
  quietly(() =>
    wasCrossDevice
      ? sessionStorage.setItem(CROSS_DEVICE_KEY, userId)
      : sessionStorage.removeItem(CROSS_DEVICE_KEY),
  );
}

export function cameCrossDevice(userId: string): boolean {
  return quietly(() => sessionStorage.getItem(CROSS_DEVICE_KEY)) === userId;
}

function quietly<Result>(useStorage: () => Result): Result | undefined {
  try {
    return useStorage();
  } catch {
    return undefined;
  }
}
