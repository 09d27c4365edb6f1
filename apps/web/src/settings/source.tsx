import { type GitCredential, type PipelineResource, sourceApi } from '@pawl/contracts';
import { Webhook } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { runPath } from '../data/paths';
import { useApi } from '../data/use-api';
import { Snippet } from '../ui/buttons';
import { DialogButton } from '../ui/dialog';
import { Field } from '../ui/fields';
import { Link } from '../ui/link';
import { Section } from '../ui/page';
import { Empty, Loaded, Notice } from '../ui/states';
import { LoadedTable, PAGE_SIZE } from '../ui/table';
import { Ago } from '../ui/time';
import { CredentialFields, credentialOf } from './credential-fields';

const CREDENTIALS = {
  password: 'A token or password is stored.',
  'ssh-key': 'An SSH key is stored.',
  none: 'None is stored.',
};

export function Source({ pipeline: { id } }: { pipeline: PipelineResource }): ReactNode {
  const params = { id };
  const reports = useApi(sourceApi.events, { params, query: { count: PAGE_SIZE } });
  return (
    <Loaded query={useApi(sourceApi.get, { params })}>
      {({ credential, polling, webhook }) => (
        <>
          {polling?.problem && <Notice tone="bad">Polling fails: {polling.problem}</Notice>}
          {webhook.registrations.map(
            ({ repository, problem }) =>
              problem && (
                <Notice key={repository} tone="warning">
                  {repository}: {problem}
                </Notice>
              ),
          )}
          <div className="card rows">
            <Section title="Webhook" hint="Give the Git host this address and the secret.">
              <Snippet label="the webhook's address" text={webhook.url} />
              <details>
                <summary>Show the secret</summary>
                <Snippet label="the webhook's secret" text={webhook.secret} />
              </details>
            </Section>
            <Section
              title="Polling"
              hint={
                polling
                  ? `Pawl looks for new commits every ${polling.seconds} seconds.`
                  : 'Off. It is for a host that cannot send webhooks here.'
              }
              actions={
                <DialogButton
                  label="Change"
                  of="polling"
                  onSubmit={(form) =>
                    api.call(sourceApi.setPolling, { params, body: { seconds: Number(form.text('seconds')) } })
                  }
                >
                  <Field
                    label="Seconds between looks"
                    name="seconds"
                    type="number"
                    required
                    min={0}
                    max={86_400}
                    defaultValue={polling?.seconds ?? 60}
                    hint="0 turns it off."
                  />
                </DialogButton>
              }
            />
            <Section
              title="Credential"
              hint={CREDENTIALS[credential ?? 'none']}
              actions={
                <DialogButton
                  label="Set"
                  of="the credential"
                  onSubmit={(form) =>
                    api.call(sourceApi.setCredential, { params, body: credentialOf(form) as GitCredential })
                  }
                >
                  <CredentialFields />
                </DialogButton>
              }
            />
          </div>
          <Section title="Latest reports from the host">
            <LoadedTable
              label="Reports"
              query={reports}
              empty={<Empty icon={Webhook} title="Nothing has been reported" />}
              columns={[
                {
                  title: 'Report',
                  kind: 'main',
                  cell: ({ summary, reason }) => (
                    <>
                      {summary} <span className="muted">{reason}</span>
                    </>
                  ),
                },
                {
                  title: 'Runs',
                  cell: ({ runIds }) =>
                    runIds.map((runId) => (
                      <Link key={runId} to={runPath(id, runId)}>
                        #{runId}{' '}
                      </Link>
                    )),
                },
                { title: 'When', kind: 'plain', cell: ({ time }) => <Ago time={time} /> },
              ]}
            />
          </Section>
        </>
      )}
    </Loaded>
  );
}
