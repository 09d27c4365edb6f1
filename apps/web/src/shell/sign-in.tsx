import { authApi } from '@pawl/contracts';
import type { ReactNode } from 'react';
import { Outlet, useLocation } from 'react-router';
import { api, queryClient } from '../data/client';
import { useIdentity } from '../data/identity';
import { useApi } from '../data/use-api';
import { Field } from '../ui/fields';
import { Form, type FormValues } from '../ui/form';
import { Notice } from '../ui/states';

/** The address stays, so a link from a mail leads to its build once the reader has signed in. */
export function RequireSignIn(): ReactNode {
  return useIdentity().kind === 'anonymous' ? <SignIn /> : <Outlet />;
}

async function signIn(form: FormValues): Promise<void> {
  await api.call(authApi.signInWithToken, { body: { token: form.text('token') } });
  // A session that ended by itself has left its answers behind.
  queryClient.removeQueries({ type: 'inactive' });
}

function SignIn(): ReactNode {
  const { pathname, search, hash } = useLocation();
  const { data: contexts = [] } = useApi(authApi.contexts, {});
  const redirect = encodeURIComponent(pathname + search + hash);
  return (
    <div className="sign-in card padded stack">
      <title>Sign in · Pawl</title>
      <h1>Sign in to Pawl</h1>
      {search === '?link=spent' && <Notice tone="warning">That link has been used or has expired.</Notice>}
      {contexts
        .filter(({ context }) => context === 'oidc' || context === 'guest')
        .map(({ context, displayName }) => (
          <a key={context} className="button" href={`/v4/auth/login/${context}?redirect=${redirect}`}>
            {context === 'guest' ? 'Look around as a guest' : `Continue with ${displayName}`}
          </a>
        ))}
      <Form submit="Sign in" onSubmit={signIn}>
        <Field
          label="API token"
          name="token"
          type="password"
          required
          autoFocus
          autoComplete="current-password"
          hint="The server prints its administrator's token when it first starts. Others get one from an administrator."
        />
      </Form>
    </div>
  );
}
