import { registryApi } from '@pawl/contracts';
import { Workflow } from 'lucide-react';
import type { ReactNode } from 'react';
import { useIdentity } from '../data/identity';
import { pipelinePath } from '../data/paths';
import { useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Select } from '../ui/fields';
import { counted } from '../ui/format';
import { Link } from '../ui/link';
import { Empty, Loaded, Notice } from '../ui/states';
import { Table } from '../ui/table';
import { Ago } from '../ui/time';
import type { ShownTemplate } from './template';

export function Usage({ params, fullName, versions }: ShownTemplate): ReactNode {
  const [version, setVersion] = useParam('version');
  const usage = useApi(registryApi.usage, { params, query: { version: version || undefined } }, { keepPrevious: true });
  const exposure = new URLSearchParams({ template: version ? `${fullName}@${version}` : fullName });
  return (
    <>
      <div className="row filters spread">
        <Select
          label="Version"
          value={version}
          onChange={({ target }) => setVersion(target.value)}
          options={[['', 'Any'], ...versions.map((each) => each.version)]}
        />
        {useIdentity().kind === 'user' && (
          <Link className="button" to={`/audit/exposure?${exposure}`}>
            Every build that ran it
          </Link>
        )}
      </div>
      <Loaded query={usage}>
        {({ pipelines, withheld }) => (
          <>
            <Table
              label="Pipelines that use it"
              rows={pipelines}
              empty={withheld === 0 && <Empty icon={Workflow} title="No pipeline uses it" />}
              columns={[
                {
                  title: 'Pipeline',
                  kind: 'main',
                  cell: ({ id, name, jobs }) => (
                    <>
                      <Link className="name" to={pipelinePath(id)}>
                        {name}
                      </Link>
                      <p className="muted small">{jobs.join(', ')}</p>
                    </>
                  ),
                },
                { title: 'Asks for', cell: ({ requested }) => <code>{requested}</code> },
                { title: 'Got', cell: (user) => <code>{user.version}</code> },
                { title: 'Last run', cell: ({ lastRun }) => lastRun && <Ago time={lastRun} /> },
              ]}
            />
            {withheld > 0 && <Notice>Not shown: {counted(withheld, 'pipeline')} that you may not read.</Notice>}
          </>
        )}
      </Loaded>
    </>
  );
}

/** For the question before a removal. */
export function UsageWarning({ params, version }: Pick<ShownTemplate, 'params'> & { version?: string }): ReactNode {
  return (
    <Loaded query={useApi(registryApi.usage, { params, query: { version } })}>
      {({ pipelines, withheld }) => {
        const count = new Set(pipelines.map(({ id }) => id)).size + withheld;
        return (
          <Notice tone={count > 0 ? 'warning' : 'neutral'}>
            {count > 0 ? `It is in use by ${counted(count, 'pipeline')}.` : 'No pipeline uses it.'}
          </Notice>
        );
      }}
    </Loaded>
  );
}
