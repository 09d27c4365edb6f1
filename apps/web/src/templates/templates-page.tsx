import { registryApi, type TemplateKind, type TemplateSummary } from '@pawl/contracts';
import { Layers, ShieldCheck, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { templatePath } from '../data/paths';
import { usePage, useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { SearchBox } from '../ui/fields';
import { firstLine } from '../ui/format';
import { Link } from '../ui/link';
import { Page, Tabs } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Pill } from '../ui/status';
import { PAGE_SIZE, Table } from '../ui/table';
import { Ago } from '../ui/time';

export const LISTS = {
  job: { label: 'Job templates', to: '/templates' },
  pipeline: { label: 'Pipeline templates', to: '/templates/pipeline' },
};

export const JobTemplatesPage = (): ReactNode => <Templates kind="job" />;
export const PipelineTemplatesPage = (): ReactNode => <Templates kind="pipeline" />;

export function NamespacePage(): ReactNode {
  return <Templates namespace={useParams()['namespace']} />;
}

function Templates({ kind, namespace }: { kind?: TemplateKind; namespace?: string }): ReactNode {
  const [search, setSearch] = useParam('search');
  const query = {
    kind,
    namespace,
    search: search || undefined,
    page: usePage(),
    count: PAGE_SIZE,
    sortBy: 'name',
    sort: 'ascending',
  } as const;
  const templates = useApi(registryApi.list, { query }, { keepPrevious: true });
  const empty = (
    <Empty icon={Layers} title={search ? `No template matches “${search}”` : 'No templates'}>
      A pipeline publishes one with{' '}
      <code>{kind === 'pipeline' ? 'pipeline-template-publish' : 'template-publish'}</code>.
    </Empty>
  );
  return (
    <Page
      title={namespace ?? 'Templates'}
      trail={namespace ? [{ label: 'Templates', to: '/templates' }] : []}
      actions={<SearchBox label="Search templates" value={search} onChange={setSearch} />}
    >
      {kind && <Tabs label="Kinds of template" tabs={Object.values(LISTS)} current={LISTS[kind].to} />}
      <Loaded query={templates}>
        {({ rows }) => (
          <Table
            paged
            label="Templates"
            rows={rows}
            empty={empty}
            columns={[
              {
                title: 'Template',
                kind: 'main',
                cell: (template) => (
                  <>
                    <div className="row">
                      <Link className="name" to={templatePath(template.kind, `${template.namespace}/${template.name}`)}>
                        {template.namespace}/{template.name}
                      </Link>
                      <TemplateBadges template={template} />
                    </div>
                    <p className="muted small">{firstLine(template.description)}</p>
                  </>
                ),
              },
              kind
                ? {
                    title: 'Namespace',
                    cell: (template) => (
                      <Link to={`/templates/namespaces/${template.namespace}`}>{template.namespace}</Link>
                    ),
                  }
                : { title: 'Kind', cell: (template) => (template.kind === 'job' ? 'Job' : 'Pipeline') },
              { title: 'Version', cell: ({ latestVersion }) => <code>{latestVersion}</code> },
              { title: 'Maintainer', cell: ({ maintainer }) => maintainer },
              { title: 'Updated', cell: ({ updateTime }) => <Ago time={updateTime} /> },
            ]}
          />
        )}
      </Loaded>
    </Page>
  );
}

export function TemplateBadges({
  template: { trustedSinceVersion, deprecation },
}: {
  template: Pick<TemplateSummary, 'trustedSinceVersion' | 'deprecation'>;
}): ReactNode {
  return (
    <>
      {trustedSinceVersion && (
        <Pill tone="good" icon={ShieldCheck} title={`Since ${trustedSinceVersion}`}>
          Trusted
        </Pill>
      )}
      {deprecation && (
        <Pill tone="warning" icon={TriangleAlert} title={deprecation}>
          Deprecated
        </Pill>
      )}
    </>
  );
}
