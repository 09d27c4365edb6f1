import { type PipelineResource, secretApi } from '@pawl/contracts';
import { KeyRound, Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { DialogButton } from '../ui/dialog';
import { Checkbox, Field, TextArea } from '../ui/fields';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { LoadedTable } from '../ui/table';

const IN_PULL_REQUESTS = {
  name: 'allowInPR',
  label: 'Give it to pull requests',
  hint: 'Whoever can open one can then read it.',
};

export function Secrets({
  pipeline: { id: pipelineId },
  isAdmin,
}: {
  pipeline: PipelineResource;
  isAdmin: boolean;
}): ReactNode {
  const create = (
    <DialogButton
      icon={Plus}
      label="New secret"
      submit="Save"
      onSubmit={(form) =>
        api.call(secretApi.create, {
          body: {
            pipelineId,
            name: form.text('name'),
            value: form.text('value'),
            allowInPR: form.checked('allowInPR'),
          },
        })
      }
    >
      <Field
        label="Name"
        name="name"
        required
        placeholder="NPM_TOKEN"
        hint="Capital letters, digits and underscores."
      />
      <TextArea label="Value" name="value" required autoComplete="off" />
      <Checkbox {...IN_PULL_REQUESTS} />
    </DialogButton>
  );
  return (
    <Section
      title="Secrets"
      hint="A build gets those that its job lists under “secrets”. A value is never shown again."
      actions={isAdmin && create}
    >
      <LoadedTable
        label="Secrets"
        query={useApi(secretApi.ofPipeline, { params: { id: pipelineId } })}
        rowKey={({ id }) => id}
        empty={<Empty icon={KeyRound} title="No secrets" />}
        columns={[
          { title: 'Name', kind: 'main', cell: ({ name }) => <code className="name">{name}</code> },
          { title: 'In pull requests', cell: ({ allowInPR }) => (allowInPR ? 'Yes' : 'No') },
          isAdmin && {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, name, allowInPR }) => (
              <>
                <DialogButton
                  quiet
                  iconOnly
                  icon={Pencil}
                  label="Change"
                  of={name}
                  submit="Save"
                  onSubmit={(form) =>
                    api.call(secretApi.update, {
                      params: { id },
                      body: { value: form.text('value') || undefined, allowInPR: form.checked('allowInPR') },
                    })
                  }
                >
                  <TextArea
                    label="New value"
                    name="value"
                    autoComplete="off"
                    hint="Leave it empty to keep the value."
                  />
                  <Checkbox {...IN_PULL_REQUESTS} defaultChecked={allowInPR} />
                </DialogButton>
                <DialogButton
                  danger
                  quiet
                  iconOnly
                  icon={Trash2}
                  label="Delete"
                  of={name}
                  onSubmit={() => api.call(secretApi.remove, { params: { id } })}
                >
                  <p>Its value cannot be brought back.</p>
                </DialogButton>
              </>
            ),
          },
        ]}
      />
    </Section>
  );
}
