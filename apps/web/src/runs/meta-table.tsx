import type { MetaHistory } from '@pawl/contracts';
import { Braces } from 'lucide-react';
import type { ReactNode } from 'react';
import { buildPath } from '../data/paths';
import { textOf } from '../ui/format';
import { Link } from '../ui/link';
import { Empty, Notice } from '../ui/states';
import { Table } from '../ui/table';

type Writer = MetaHistory['conflicts'][number]['kept'];

function nameOf(writer: Writer | undefined): string {
  if (writer?.kind === 'build') return `${writer.job} (build ${writer.buildId})`;
  return writer?.kind === 'start' ? `the start of run ${writer.runId}` : 'Pawl';
}

export function MetaTable({
  history: { keys, conflicts },
  pipelineId,
}: {
  history: MetaHistory;
  pipelineId: number;
}): ReactNode {
  return (
    <>
      {conflicts.map(({ key, kept, lost }, index) => (
        <Notice key={index} tone="warning">
          Both {nameOf(kept)} and {nameOf(lost)} wrote <code>{key}</code>. The value of {nameOf(kept)} was kept.
        </Notice>
      ))}
      <Table
        label="Metadata"
        rows={keys.toSorted((a, b) => Number(a.writer?.kind === 'pawl') - Number(b.writer?.kind === 'pawl'))}
        empty={
          <Empty icon={Braces} title="No metadata">
            A step writes it with <code>meta set KEY VALUE</code>, and later jobs read it.
          </Empty>
        }
        columns={[
          { title: 'Key', kind: 'plain', cell: ({ key }) => <code className="name">{key}</code> },
          {
            title: 'Value',
            kind: 'main',
            cell: ({ value, history }) => (
              <>
                <pre>{textOf(value)}</pre>
                {history
                  .filter((write) => textOf(write.value) !== textOf(value))
                  .map((write, index) => (
                    <p key={index} className="muted small">
                      replaced <code>{textOf(write.value)}</code> from {nameOf(write.writer)}
                    </p>
                  ))}
              </>
            ),
          },
          {
            title: 'Written by',
            cell: ({ writer }) =>
              writer?.kind === 'build' && writer.buildId ? (
                <Link to={buildPath(pipelineId, writer.buildId)}>{nameOf(writer)}</Link>
              ) : (
                nameOf(writer)
              ),
          },
        ]}
      />
    </>
  );
}
