import { expect, it } from 'vitest';
import { claimSlot, emptySlots, readSlots, sessionKey } from '../../../server/session/slots';
import { memoryStorage } from '../../../server/storage/memory';

const user = { id: 'user', handle: 'aGFuZGxl' };

it('empties every slot of both kinds, five at a time', async () => {
  const { ephemeral } = memoryStorage();
  for (const verified of [...Array(64).fill(true), ...Array(16).fill(false)]) {
    const slot = await claimSlot(ephemeral, user, verified);
    await ephemeral.set(sessionKey(slot), { id: slot, expiresAt: Date.now() + 600_000 }, 600_000);
  }
  expect(await readSlots(ephemeral, user)).toHaveLength(80);

  let underWay = 0;
  let most = 0;
  function take(key) {
    most = Math.max(most, ++underWay);
    return ephemeral.take(key).finally(() => underWay--);
  }
  await emptySlots({ ...ephemeral, take }, user);
  expect(await readSlots(ephemeral, user)).toEqual([]);
  expect(most).toBe(5);
});
