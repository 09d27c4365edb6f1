import { type BuildStatus, evidenceApi, type ExposedBuild } from '@pawl/contracts';
import { Radar } from 'lucide-react';
import type { ReactNode } from 'react';
import { buildPath, pipelinePath } from '../data/paths';
import { usePage } from '../data/url-state';
import { useApi } from '../data/use-api';
import { counted } from '../ui/format';
import { Link } from '../ui/link';
import { Empty, Loaded, Notice } from '../ui/states';
import { StatusIcon } from '../ui/status';
import { PAGE_SIZE, Table } from '../ui/table';
import { Ago } from '../ui/time';
import { Filters, useFilters } from './filters';

export function Exposure(): ReactNode {
  const query = useFilters('template', 'from', 'to');
  const builds = useApi(evidenceApi.exposure, { query }, { enabled: query.template !== undefined });
  return (
    <>
      <Filters
        filters={[{ name: 'template', label: 'Template', placeholder: 'platform/node@1.2.3', required: true }]}
        submit="Find builds"
      />
      {query.template ? (
        <Loaded query={builds}>{(rows) => <Builds builds={rows} />}</Loaded>
      ) : (
        <Empty icon={Radar} title="Which builds ran a template?">
          If a version turns out to be harmful, this lists each build that ran it, by whatever tag or other template,
          and the secrets that the build held.
        </Empty>
      )}
    </>
  );
}

function Builds({ builds }: { builds: ExposedBuild[] }): ReactNode {
  const page = usePage();
  if (builds.length === 0) return <Empty icon={Radar} title="No build that you may audit ran it" />;
  const pipelines = new Set(builds.map(({ pipelineId }) => pipelineId));
  const secrets = new Set(builds.flatMap((build) => build.secrets.map((name) => `${build.pipelineId} ${name}`)));
  const rows = builds.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  return (
    <>
      <Notice role="status" tone={secrets.size > 0 ? 'warning' : 'neutral'}>
        It ran in {counted(builds.length, 'build')} of {counted(pipelines.size, 'pipeline')}, with{' '}
        {counted(secrets.size, 'secret')} in reach.
      </Notice>
      <Table
        paged
        label="Exposed builds"
        rows={rows}
        columns={[
          {
            title: 'Build',
            kind: 'plain',
            cell: ({ pipelineId, buildId, job, status }) => (
              <Link className="with-icon name" to={buildPath(pipelineId, buildId)}>
                <StatusIcon status={status as BuildStatus} /> {job} <span className="muted">#{buildId}</span>
              </Link>
            ),
          },
          {
            title: 'Pipeline',
            kind: 'plain',
            cell: ({ pipelineId, pipelineName }) => <Link to={pipelinePath(pipelineId)}>{pipelineName}</Link>,
          },
          {
            title: 'Version',
            kind: 'main',
            cell: ({ uses }) =>
              uses
                .map(({ version, requested, via }) => `${version} as ${requested}${via ? ` in ${via}` : ''}`)
                .join('; '),
          },
          { title: 'Secrets', cell: (build) => build.secrets.map((name) => <pre key={name}>{name}</pre>) },
          { title: 'Started', kind: 'plain', cell: ({ startTime }) => <Ago time={startTime} /> },
        ]}
      />
    </>
  );
}
