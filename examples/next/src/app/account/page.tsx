import { PasskeyManager } from '~/app/_components/passkeys';
import { PayByAction, PayByMutation } from '~/app/_components/pay';
import { api } from '~/trpc/server';

export default async function Account() {
  return (
    <main>
      <h1>{await api.greeting()}</h1>
      <PayByMutation />
      <PayByAction />
      <PasskeyManager />
    </main>
  );
}
