import { authApi, type ClusterRole, userApi, type UserResource } from '@pawl/contracts';
import { CirclePause, LogIn, Pencil, Plus, Users } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { api } from '../data/client';
import { useIdentity } from '../data/identity';
import { usePage, useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Snippet } from '../ui/buttons';
import { DialogButton } from '../ui/dialog';
import { Checkbox, Field, SearchBox, Select } from '../ui/fields';
import type { FormValues } from '../ui/form';
import { formatTime } from '../ui/format';
import { Page } from '../ui/page';
import { Empty, Notice } from '../ui/states';
import { Pill } from '../ui/status';
import { LoadedTable, PAGE_SIZE } from '../ui/table';
import { Ago } from '../ui/time';

const ROLES: Record<ClusterRole, string> = {
  member: 'Member: creates pipelines',
  limited: 'Limited: has only the roles that pipelines grant',
  auditor: 'Auditor: reads everything',
  admin: 'Admin: does anything',
};

interface SignInLink {
  username: string;
  url: string;
  expiresAt: string;
}

export function UsersPage(): ReactNode {
  const [search, setSearch] = useParam('search');
  const isAdmin = useIdentity().role === 'admin';
  const [link, setLink] = useState<SignInLink>();
  // The newest come first, so a user who has just been added is in view.
  const query = { search: search || undefined, page: usePage(), count: PAGE_SIZE };
  const users = useApi(userApi.list, { query }, { keepPrevious: true });
  const actions = (
    <>
      <SearchBox label="Search users" value={search} onChange={setSearch} />
      {isAdmin && <CreateUser />}
    </>
  );
  return (
    <Page title="Users" actions={actions}>
      {link && <IssuedLink key={link.url} {...link} />}
      <LoadedTable
        paged
        label="Users"
        query={users}
        rowKey={({ id }) => id}
        empty={
          <Empty icon={Users} title={search ? `No user matches “${search}”` : 'No users but the built-in admin'} />
        }
        columns={[
          {
            title: 'User',
            kind: 'main',
            cell: ({ username, email, disabled }) => (
              <div className="row">
                <span className="name">{username}</span>
                {email && <span className="muted">{email}</span>}
                {disabled && (
                  <Pill tone="warning" icon={CirclePause}>
                    Disabled
                  </Pill>
                )}
              </div>
            ),
          },
          { title: 'Role', cell: ({ role }) => role },
          { title: 'Added', cell: ({ createTime }) => createTime && <Ago time={createTime} /> },
          isAdmin && {
            title: 'Actions',
            kind: 'actions',
            cell: (user) => (
              <>
                {!user.disabled && <MakeLink username={user.username} onMade={setLink} />}
                <ChangeUser user={user} />
              </>
            ),
          },
        ]}
      />
    </Page>
  );
}

function UserFields({ user }: { user?: UserResource }): ReactNode {
  return (
    <>
      <Select label="Role" name="role" defaultValue={user?.role} options={Object.entries(ROLES)} />
      <Field
        label="E-mail address"
        name="email"
        type="email"
        defaultValue={user?.email}
        // The API can change an address, but not remove one.
        required={user?.email !== undefined}
        hint="A first sign-in through OpenID Connect finds the user by it."
      />
    </>
  );
}

const detailsOf = (form: FormValues): { role: ClusterRole; email?: string } => ({
  role: form.text('role') as ClusterRole,
  email: form.text('email') || undefined,
});

function CreateUser(): ReactNode {
  const create = (form: FormValues): Promise<unknown> =>
    api.call(userApi.create, { body: { username: form.text('username').trim(), ...detailsOf(form) } });
  return (
    <DialogButton primary icon={Plus} label="New user" submit="Create" onSubmit={create}>
      <Field label="Name" name="username" required maxLength={128} hint="It can never be changed or used again." />
      <UserFields />
    </DialogButton>
  );
}

function ChangeUser({ user }: { user: UserResource }): ReactNode {
  const { username, disabled } = user;
  const save = (form: FormValues): Promise<unknown> =>
    api.call(userApi.update, {
      params: { username },
      body: { ...detailsOf(form), disabled: form.checked('disabled') },
    });
  return (
    <DialogButton quiet iconOnly icon={Pencil} label="Change" of={username} submit="Save" onSubmit={save}>
      <UserFields user={user} />
      <Checkbox
        name="disabled"
        label="Disabled"
        hint="The user's tokens and sign-ins are refused."
        defaultChecked={disabled}
      />
    </DialogButton>
  );
}

function MakeLink({ username, onMade }: { username: string; onMade: (link: SignInLink) => void }): ReactNode {
  const make = async (): Promise<void> =>
    onMade({ username, ...(await api.call(authApi.createLink, { body: { username } })) });
  return (
    <DialogButton
      quiet
      iconOnly
      icon={LogIn}
      label="Make a sign-in link"
      of={`for ${username}`}
      submit="Make link"
      onSubmit={make}
    >
      <p>Whoever opens it first is signed in as {username}, and can then create a token.</p>
    </DialogButton>
  );
}

function IssuedLink({ username, url, expiresAt }: SignInLink): ReactNode {
  return (
    // The row that it was made from may be far below.
    <div ref={reveal}>
      <Notice tone="good" role="status">
        <p>
          This link signs <strong>{username}</strong> in once, until {formatTime(expiresAt)}. It is not shown again.
        </p>
        <Snippet label="the link" text={url} />
      </Notice>
    </div>
  );
}

function reveal(element: HTMLElement | null): void {
  element?.scrollIntoView({ block: 'nearest' });
}
