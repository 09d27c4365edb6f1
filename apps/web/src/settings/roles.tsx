import { type PipelineResource, type PipelineRole, roleApi } from '@pawl/contracts';
import { Pencil, Plus, Trash2, Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { DialogButton } from '../ui/dialog';
import { Field, Select } from '../ui/fields';
import type { FormValues } from '../ui/form';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { LoadedTable } from '../ui/table';

const ROLES: Record<PipelineRole, string> = {
  read: 'Read: sees runs, logs and artifacts',
  push: 'Push: also starts and stops runs',
  admin: 'Admin: also changes settings and secrets',
};

export function Roles({ pipeline: { id } }: { pipeline: PipelineResource }): ReactNode {
  const grant = (username: string, form: FormValues): Promise<unknown> =>
    api.call(roleApi.grant, { params: { id, username }, body: { role: form.text('role') as PipelineRole } });
  const actions = (
    <DialogButton
      icon={Plus}
      label="Add a user"
      submit="Add"
      onSubmit={(form) => grant(form.text('username').trim(), form)}
    >
      <Field label="User name" name="username" required />
      <Select label="Role" name="role" options={Object.entries(ROLES)} />
    </DialogButton>
  );
  return (
    <Section title="Roles" hint="The server's administrators need none." actions={actions}>
      <LoadedTable
        label="Roles"
        query={useApi(roleApi.list, { params: { id } })}
        rowKey={({ username }) => username}
        empty={<Empty icon={Users} title="Nobody has a role" />}
        columns={[
          { title: 'User', kind: 'plain', cell: ({ username }) => <span className="name">{username}</span> },
          { title: 'Role', kind: 'main', cell: ({ role }) => ROLES[role] },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ username, role }) => (
              <>
                <DialogButton
                  quiet
                  iconOnly
                  icon={Pencil}
                  label="Change"
                  of={`the role of ${username}`}
                  onSubmit={(form) => grant(username, form)}
                >
                  <Select label="Role" name="role" defaultValue={role} options={Object.entries(ROLES)} />
                </DialogButton>
                <DialogButton
                  danger
                  quiet
                  iconOnly
                  icon={Trash2}
                  label="Remove"
                  of={username}
                  onSubmit={() => api.call(roleApi.revoke, { params: { id, username } })}
                >
                  <p>{username} loses the role in this pipeline.</p>
                </DialogButton>
              </>
            ),
          },
        ]}
      />
    </Section>
  );
}
