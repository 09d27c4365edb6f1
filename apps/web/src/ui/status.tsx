import type { BuildStatus, RunStatus } from '@pawl/contracts';
import {
  Ban,
  CircleCheck,
  CircleDashed,
  CircleMinus,
  CircleX,
  Clock,
  FoldVertical,
  LoaderCircle,
  Lock,
  type LucideIcon,
  Snowflake,
  TriangleAlert,
} from 'lucide-react';
import type { ReactNode } from 'react';

export type Status = BuildStatus | RunStatus | 'NOT_RUN';
export type Tone = 'good' | 'bad' | 'warning' | 'active' | 'neutral';

/** Each has a shape and a word of its own, so that none is told by its colour alone. */
export const LOOKS: Record<Status, { word: string; tone: Tone; icon: LucideIcon }> = {
  SUCCESS: { word: 'Passed', tone: 'good', icon: CircleCheck },
  FAILURE: { word: 'Failed', tone: 'bad', icon: CircleX },
  UNSTABLE: { word: 'Unstable', tone: 'warning', icon: TriangleAlert },
  ABORTED: { word: 'Aborted', tone: 'neutral', icon: Ban },
  COLLAPSED: { word: 'Collapsed', tone: 'neutral', icon: FoldVertical },
  RUNNING: { word: 'Running', tone: 'active', icon: LoaderCircle },
  IN_PROGRESS: { word: 'Running', tone: 'active', icon: LoaderCircle },
  QUEUED: { word: 'Queued', tone: 'active', icon: Clock },
  BLOCKED: { word: 'Blocked', tone: 'warning', icon: Lock },
  FROZEN: { word: 'Frozen', tone: 'active', icon: Snowflake },
  CREATED: { word: 'Waiting', tone: 'neutral', icon: CircleDashed },
  SKIPPED: { word: 'Skipped', tone: 'neutral', icon: CircleMinus },
  NOT_RUN: { word: 'Not run', tone: 'neutral', icon: CircleMinus },
};

/** `of` names the thing, where no text beside the icon does. */
export function StatusIcon({ status, of }: { status: Status; of?: string }): ReactNode {
  const { word, tone, icon: Icon } = LOOKS[status];
  const label = of ? `${of}: ${word}` : word;
  return (
    <span className={`status ${tone}`} role="img" aria-label={label} title={label}>
      <Icon className={Icon === LoaderCircle ? 'spin' : undefined} />
    </span>
  );
}

export function StatusPill({ status }: { status: Status }): ReactNode {
  const { word, tone, icon } = LOOKS[status];
  return (
    <Pill tone={tone} icon={icon}>
      {word}
    </Pill>
  );
}

interface PillProps {
  tone?: Tone;
  icon?: LucideIcon;
  title?: string;
  children: ReactNode;
}

export function Pill({ tone = 'neutral', icon: Icon, title, children }: PillProps): ReactNode {
  return (
    <span className={`pill ${tone}`} title={title}>
      {Icon && <Icon className={Icon === LoaderCircle ? 'spin' : undefined} />}
      <span className="clip">{children}</span>
    </span>
  );
}
