import { isTemporaryFailure } from '@pawl/api-client';
import { CircleAlert, CircleCheck, Info, type LucideIcon, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Tone } from './status';

export interface Answer<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch(): unknown;
}

/** Shows the answer or, until there is one, that it is on its way or why there is none. */
export function Loaded<Data>({
  query,
  children,
}: {
  query: Answer<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  const { data, error } = query;
  // What is on the page stays there while the server is away; the top bar says that it is.
  if (error && (data === undefined || !isTemporaryFailure(error)))
    return <Problem error={error} retry={() => void query.refetch()} />;
  return data === undefined ? <Loading /> : children(data);
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading">
      <span />
      <span />
      <span />
    </div>
  );
}

export function Problem({ error, retry }: { error: unknown; retry?: () => void }): ReactNode {
  const again = retry && (
    <button type="button" className="button" onClick={retry}>
      Try again
    </button>
  );
  return (
    <Notice tone="bad" role="alert" action={again}>
      {error instanceof Error ? error.message : 'Something went wrong.'}
    </Notice>
  );
}

const ICONS = { good: CircleCheck, bad: CircleAlert, warning: TriangleAlert, active: Info, neutral: Info };

interface NoticeProps {
  tone?: Tone;
  role?: 'alert' | 'status';
  action?: ReactNode;
  children: ReactNode;
}

export function Notice({ tone = 'neutral', role, action, children }: NoticeProps): ReactNode {
  const Icon = ICONS[tone];
  return (
    <div className={`notice ${tone}`} role={role}>
      <Icon />
      <div className="grow">{children}</div>
      {action}
    </div>
  );
}

export function Empty({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="empty">
      <Icon />
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}
