import { type PipelineResource, roleIncludes } from '@pawl/contracts';
import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { useRoleIn } from '../data/identity';
import { pipelinePath } from '../data/paths';
import { PipelineFrame } from '../pipelines/pipeline-frame';
import { Tabs } from '../ui/page';
import { Empty, Loading } from '../ui/states';
import { Deliveries } from './deliveries';
import { General } from './general';
import { Jobs } from './jobs';
import { Roles } from './roles';
import { Secrets } from './secrets';
import { Source } from './source';
import { PipelineTokens } from './tokens';

interface SettingsSection {
  label: string;
  forAdmins?: true;
  Content: (props: { pipeline: PipelineResource; isAdmin: boolean }) => ReactNode;
}

const SECTIONS: SettingsSection[] = [
  { label: 'General', forAdmins: true, Content: General },
  { label: 'Jobs', Content: Jobs },
  { label: 'Secrets', Content: Secrets },
  { label: 'Tokens', forAdmins: true, Content: PipelineTokens },
  { label: 'Roles', forAdmins: true, Content: Roles },
  { label: 'Repository', forAdmins: true, Content: Source },
  { label: 'Notifications', Content: Deliveries },
];

export function SettingsPage(): ReactNode {
  return <PipelineFrame tab="/settings">{(pipeline) => <Settings pipeline={pipeline} />}</PipelineFrame>;
}

function Settings({ pipeline }: { pipeline: PipelineResource }): ReactNode {
  const { role, isLoading } = useRoleIn(pipeline.id);
  const isAdmin = role === 'admin';
  const named = useParams()['section'];
  const pathOf = (label: string): string => `${pipelinePath(pipeline.id)}/settings/${label.toLowerCase()}`;
  const sections = roleIncludes(role, 'push') ? SECTIONS.filter(({ forAdmins }) => isAdmin || !forAdmins) : [];
  const open = sections.find(({ label }) => label.toLowerCase() === named) ?? sections[0];
  if (isLoading) return <Loading />;
  if (!open) return <Empty icon={Lock} title="Settings are for those who may push, and for the present only" />;
  return (
    <div className="split">
      <Tabs
        side
        label="Settings"
        tabs={sections.map(({ label }) => ({ label, to: pathOf(label) }))}
        current={pathOf(open.label)}
      />
      <div className="stack loose">
        <open.Content pipeline={pipeline} isAdmin={isAdmin} />
      </div>
    </div>
  );
}
