import {
  jobTemplateApi,
  pipelineApi,
  pipelineTemplateApi,
  registryApi,
  type ResponseOf,
  type VersionSummary,
} from '@pawl/contracts';
import { ShieldCheck, ShieldOff, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useNavigate, useParams } from 'react-router';
import { api } from '../data/client';
import { useIdentity } from '../data/identity';
import { templatePath } from '../data/paths';
import { useMoment } from '../data/url-state';
import { useApi } from '../data/use-api';
import { NotFound } from '../shell/fallback-pages';
import { ActionButton } from '../ui/buttons';
import { ConfirmName, DialogButton } from '../ui/dialog';
import { Page, Tabs } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { Compare } from './compare';
import { Overview } from './overview';
import { Tags } from './tags';
import type { ShownTemplate } from './template';
import { LISTS, TemplateBadges } from './templates-page';
import { Usage, UsageWarning } from './usage';
import { Versions } from './versions';

const TABS = new Map<string, { label: string; Content: (props: ShownTemplate) => ReactNode }>([
  ['', { label: 'Overview', Content: Overview }],
  ['/versions', { label: 'Versions', Content: Versions }],
  ['/tags', { label: 'Tags', Content: Tags }],
  ['/compare', { label: 'Compare', Content: Compare }],
  ['/usage', { label: 'Used by', Content: Usage }],
]);

export function TemplatePage(): ReactNode {
  const { kind, namespace = '', name = '' } = useParams();
  return kind === 'job' || kind === 'pipeline' ? <Loader params={{ kind, namespace, name }} /> : <NotFound />;
}

function Loader({ params }: Pick<ShownTemplate, 'params'>): ReactNode {
  const summary = useApi(registryApi.get, { params });
  const versions = useApi(registryApi.versions, { params }, { enabled: summary.data !== undefined });
  return (
    <Loaded query={summary}>
      {(found) => (
        <Loaded query={versions}>{(rows) => <Template params={params} summary={found} versions={rows} />}</Loaded>
      )}
    </Loaded>
  );
}

interface TemplateProps extends Pick<ShownTemplate, 'params'> {
  summary: ResponseOf<typeof registryApi.get>;
  versions: VersionSummary[];
}

function Template({ params, summary, versions }: TemplateProps): ReactNode {
  const { tab } = useParams();
  const navigate = useNavigate();
  const { kind, namespace, name } = params;
  const fullName = `${namespace}/${name}`;
  const path = templatePath(kind, fullName);
  const mayManage = useAdministers(summary.pipelineId);
  const mayTrust = useIdentity().role === 'admin' && mayManage;
  const current = tab ? `/${tab}` : '';
  const Content = TABS.get(current)?.Content;
  if (!Content) return <NotFound />;

  const body = { trusted: summary.trustedSinceVersion === undefined };
  const trust = (): Promise<unknown> =>
    kind === 'job'
      ? api.call(jobTemplateApi.trust, { params: { name: fullName }, body })
      : api.call(pipelineTemplateApi.trust, { params, body });
  const remove = async (): Promise<void> => {
    await (kind === 'job'
      ? api.call(jobTemplateApi.remove, { params: { name: fullName } })
      : api.call(pipelineTemplateApi.remove, { params }));
    await navigate(LISTS[kind].to, { flushSync: true });
  };
  return (
    <Page
      title={fullName}
      trail={[LISTS[kind], { label: namespace, to: `/templates/namespaces/${namespace}` }]}
      badges={<TemplateBadges template={summary} />}
      summary={summary.description}
      actions={
        mayManage && (
          <>
            {mayTrust && (
              <ActionButton
                icon={body.trusted ? ShieldCheck : ShieldOff}
                label={body.trusted ? 'Trust' : 'Withdraw trust'}
                action={trust}
              />
            )}
            <DialogButton danger icon={Trash2} label="Remove" of={fullName} onSubmit={remove}>
              <p>All its versions and tags go, for good. The audit log keeps what past builds ran.</p>
              <UsageWarning params={params} />
              <ConfirmName name={fullName} />
            </DialogButton>
          </>
        )
      }
    >
      {summary.deprecation && <Notice tone="warning">{summary.deprecation}</Notice>}
      <Tabs
        label="Template"
        tabs={[...TABS].map(([end, { label }]) => ({ label, to: path + end }))}
        current={path + current}
      />
      <Content key={path} {...{ params, fullName, path, summary, versions, mayManage }} />
    </Page>
  );
}

/** The owner may be a pipeline that the reader cannot see, or one that is gone, so this asks a list and not for a role. */
function useAdministers(pipelineId: number): boolean {
  const { kind, role, username = '' } = useIdentity();
  const present = useMoment() === undefined;
  const owner = useApi(
    pipelineApi.list,
    { query: { 'ids[]': [pipelineId] } },
    { enabled: present && kind === 'user' && role !== 'admin' },
  );
  return present && (role === 'admin' || owner.data?.[0]?.admins[username] === true);
}
