import Link from 'next/link';
import { SignIn } from '~/app/_components/passkeys';
import { logOut } from '~/app/actions';
import { passkeys } from '~/server/passkeys';

export default async function Home() {
  const user = await passkeys.currentUser();
  if (!user)
    return (
      <main>
        <SignIn />
      </main>
    );
  return (
    <main>
      <h1>Hello, {user.username}</h1>
      <Link href="/account">Your account</Link>
      <form action={logOut}>
        <button type="submit">Log out</button>
      </form>
    </main>
  );
}
