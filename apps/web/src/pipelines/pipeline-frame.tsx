import { pipelineApi, type PipelineResource } from '@pawl/contracts';
import { CirclePause, ExternalLink, GitBranch, Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { useMay } from '../data/identity';
import { pipelinePath } from '../data/paths';
import { useApi } from '../data/use-api';
import { OutsideLink } from '../ui/link';
import { Page, Tabs } from '../ui/page';
import { Loaded, Notice } from '../ui/states';
import { Pill } from '../ui/status';
import { StartRun } from './start-run';

interface FrameProps {
  tab: '' | '/pulls' | '/settings';
  children: (pipeline: PipelineResource) => ReactNode;
}

/** The head and the tabs that a pipeline's pages share. */
export function PipelineFrame({ tab, children }: FrameProps): ReactNode {
  const id = Number(useParams()['id']);
  const mayPush = useMay('push', id);
  const path = pipelinePath(id);
  const tabs = [
    { label: 'Runs', to: path },
    { label: 'Pull requests', to: `${path}/pulls` },
    ...(mayPush ? [{ label: 'Settings', to: `${path}/settings` }] : []),
  ];
  return (
    <Loaded query={useApi(pipelineApi.get, { params: { id } })}>
      {(pipeline) => (
        <Page
          title={pipeline.name}
          trail={[{ label: 'Pipelines', to: '/pipelines' }]}
          badges={<PipelineBadges pipeline={pipeline} />}
          summary={
            <>
              <Branch {...pipeline.scmRepo} />
              {/^https?:/.test(pipeline.scmRepo.url) && (
                <OutsideLink href={pipeline.scmRepo.url} className="with-icon">
                  <ExternalLink /> Repository
                </OutsideLink>
              )}
            </>
          }
          actions={mayPush && pipeline.state === 'ACTIVE' && <StartRun pipeline={pipeline} />}
        >
          {pipeline.state === 'DISABLED' && (
            <Notice tone="warning">
              Nothing starts: {pipeline.stateChanger} disabled this pipeline. {pipeline.stateChangeMessage}
            </Notice>
          )}
          <Tabs label="Pipeline" tabs={tabs} current={path + tab} />
          {children(pipeline)}
        </Page>
      )}
    </Loaded>
  );
}

export function Branch({ branch, rootDir }: { branch: string; rootDir?: string }): ReactNode {
  return (
    <span className="with-icon muted">
      <GitBranch />
      {rootDir ? `${branch}:${rootDir}` : branch}
    </span>
  );
}

export function PipelineBadges({ pipeline }: { pipeline: PipelineResource }): ReactNode {
  return (
    <>
      {pipeline.scmRepo.private && <Pill icon={Lock}>Private</Pill>}
      {pipeline.state === 'DISABLED' && (
        <Pill tone="warning" icon={CirclePause}>
          Disabled
        </Pill>
      )}
    </>
  );
}
