import { badgeApi, pipelineApi, type PipelineResource } from '@pawl/contracts';
import { RefreshCw, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api } from '../data/client';
import { pipelinePath } from '../data/paths';
import { ActionButton, Snippet } from '../ui/buttons';
import { ConfirmName, DialogButton } from '../ui/dialog';
import { Field } from '../ui/fields';
import { Link } from '../ui/link';
import { Section } from '../ui/page';

export function General({ pipeline: { id, name, state, scmRepo } }: { pipeline: PipelineResource }): ReactNode {
  const navigate = useNavigate();
  const params = { id };
  const remove = async (): Promise<void> => {
    await api.call(pipelineApi.remove, { params });
    await navigate('/pipelines', { flushSync: true });
  };
  return (
    <>
      <div className="card rows">
        <Section
          title="Visibility"
          hint={
            scmRepo.private
              ? 'Only those with a role here, administrators and auditors can see it.'
              : 'Everyone who is signed in can see its runs, logs and artifacts.'
          }
          actions={
            <DialogButton
              label={scmRepo.private ? 'Make public' : 'Make private'}
              onSubmit={() => api.call(pipelineApi.update, { params, body: { private: !scmRepo.private } })}
            >
              <p>This applies to past runs too.</p>
            </DialogButton>
          }
        />
        <Section
          title="State"
          hint={state === 'ACTIVE' ? 'Commits, schedules and people can start runs.' : 'Nothing starts a run.'}
          actions={
            state === 'ACTIVE' ? (
              <DialogButton
                label="Disable"
                of="the pipeline"
                onSubmit={(form) =>
                  api.call(pipelineApi.update, {
                    params,
                    body: { state: 'DISABLED', stateChangeMessage: form.text('reason') || undefined },
                  })
                }
              >
                <Field label="Reason" name="reason" maxLength={512} />
              </DialogButton>
            ) : (
              <ActionButton
                label="Enable"
                action={() => api.call(pipelineApi.update, { params, body: { state: 'ACTIVE' } })}
              />
            )
          }
        />
        <Section
          title="File"
          hint={`Read the jobs and parameters again from the head of ${scmRepo.branch}.`}
          actions={<ActionButton icon={RefreshCw} label="Sync" action={() => api.call(pipelineApi.sync, { params })} />}
        />
        <Section
          title="History"
          hint="Who changed what in this pipeline, and when."
          actions={
            <Link className="button" to={`/audit?subject=pipeline:${id}`}>
              Open the audit log
            </Link>
          }
        />
        <Section
          title="Delete"
          hint="Its secrets and tokens go with it. Its events stay in the audit log."
          actions={
            <DialogButton danger icon={Trash2} label="Delete" of={name} onSubmit={remove}>
              <ConfirmName name={name} />
            </DialogButton>
          }
        />
      </div>
      <Section title="Badge">
        <Snippet
          label="the badge's Markdown"
          text={`[![Pawl](${api.urlOf(badgeApi.ofPipeline, { params })})](${api.origin}${pipelinePath(id)})`}
        />
      </Section>
    </>
  );
}
