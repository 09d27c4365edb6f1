import { jobApi, type PipelineResource } from '@pawl/contracts';
import { Box, CirclePause } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { ActionButton } from '../ui/buttons';
import { DialogButton } from '../ui/dialog';
import { Field } from '../ui/fields';
import { Section } from '../ui/page';
import { Empty } from '../ui/states';
import { Pill } from '../ui/status';
import { LoadedTable } from '../ui/table';
import { Ago } from '../ui/time';

export function Jobs({ pipeline }: { pipeline: PipelineResource }): ReactNode {
  const jobs = useApi(jobApi.ofPipeline, {
    params: { id: pipeline.id },
    query: { type: 'pipeline', sort: 'ascending' },
  });
  return (
    <Section title="Jobs" hint="A disabled job is passed over, and so are the jobs that require it.">
      <LoadedTable
        label="Jobs"
        query={jobs}
        rowKey={({ id }) => id}
        empty={<Empty icon={Box} title="The pipeline's file has no jobs, or has errors" />}
        columns={[
          { title: 'Job', kind: 'plain', cell: ({ name }) => <span className="name">{name}</span> },
          {
            title: 'State',
            kind: 'main',
            cell: ({ state, stateChanger, stateChangeTime, stateChangeMessage }) =>
              state === 'ENABLED' ? (
                <span className="muted">Enabled</span>
              ) : (
                <div className="row">
                  <Pill tone="warning" icon={CirclePause}>
                    Disabled
                  </Pill>
                  {stateChangeMessage}
                  <span className="muted">
                    {stateChanger && `by ${stateChanger}, `}
                    {stateChangeTime && <Ago time={stateChangeTime} />}
                  </span>
                </div>
              ),
          },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, name, state }) =>
              state === 'ENABLED' ? (
                <DialogButton
                  label="Disable"
                  of={name}
                  onSubmit={(form) =>
                    api.call(jobApi.update, {
                      params: { id },
                      body: { state: 'DISABLED', stateChangeMessage: form.text('reason') || undefined },
                    })
                  }
                >
                  <Field
                    label="Reason"
                    name="reason"
                    maxLength={512}
                    hint="Each run that passes the job over shows it."
                  />
                </DialogButton>
              ) : (
                <ActionButton
                  label="Enable"
                  of={name}
                  action={() => api.call(jobApi.update, { params: { id }, body: { state: 'ENABLED' } })}
                />
              ),
          },
        ]}
      />
    </Section>
  );
}
