import { sealApi } from '@pawl/contracts';
import { Download, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { Button } from '../ui/buttons';
import { counted, formatTime } from '../ui/format';
import { Section } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { Table } from '../ui/table';

export function Verification(): ReactNode {
  const verification = useApi(sealApi.verification, {});
  const key = useApi(sealApi.key, {}).data;
  const again = (
    <Button
      icon={RefreshCw}
      label="Check again"
      disabled={verification.isFetching}
      onClick={() => void verification.refetch()}
    />
  );
  const downloads = (
    <>
      <a className="button" href={api.urlOf(sealApi.checkpoint, {})} download="checkpoint.json">
        <Download /> Checkpoint
      </a>
      <a className="button" href={api.urlOf(sealApi.export, {})} download="pawl-log.jsonl">
        <Download /> Whole log
      </a>
    </>
  );
  return (
    <Loaded query={verification}>
      {({ valid, events, checkpoint, problem }) => (
        <>
          <Notice role="status" tone={valid ? 'good' : 'bad'} action={again}>
            <strong>{valid ? 'The hash chains are intact.' : 'The log has been tampered with or damaged.'}</strong>{' '}
            {valid
              ? `The server checked ${counted(events, 'event')} on ${formatTime(verification.dataUpdatedAt)}.`
              : problem?.message}
          </Notice>
          <Section
            title="Heads of the logs"
            hint="Whoever controls the server could rewrite a whole chain. Keep a checkpoint elsewhere, and check against it with “pawl audit verify”."
            actions={downloads}
          >
            <Table
              label="Heads of the logs"
              rows={checkpoint?.heads ?? []}
              columns={[
                { title: 'Service', kind: 'plain', cell: ({ service }) => <span className="name">{service}</span> },
                { title: 'Events', kind: 'number', cell: ({ position }) => position.toLocaleString('en') },
                { title: 'Hash', kind: 'main', cell: ({ hash }) => <code>{hash}</code> },
              ]}
            />
            {key && (
              <p className="muted small">
                Signed with the key <code>{key.fingerprint}</code>
              </p>
            )}
          </Section>
        </>
      )}
    </Loaded>
  );
}
