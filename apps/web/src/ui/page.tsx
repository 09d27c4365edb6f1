import type { ReactNode } from 'react';
import { Link } from './link';

export interface Place {
  label: string;
  to: string;
}

interface PageProps {
  title: string;
  /** The pages above this one. */
  trail?: Place[];
  badges?: ReactNode;
  /** A line of short facts under the title. */
  summary?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, trail = [], badges, summary, actions, children }: PageProps): ReactNode {
  return (
    <div className="page">
      <title>{[title, trail.at(-1)?.label, 'Pawl'].filter(Boolean).join(' · ')}</title>
      <div className="page-head">
        <div className="grow">
          {trail.length > 0 && (
            <nav className="trail" aria-label="Breadcrumb">
              {trail.map(({ label, to }) => (
                <Link key={to} to={to}>
                  {label}
                </Link>
              ))}
            </nav>
          )}
          <div className="row">
            <h1>{title}</h1>
            {badges}
          </div>
          {summary && <div className="summary">{summary}</div>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

interface SectionProps {
  title: string;
  hint?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Section({ title, hint, actions, children }: SectionProps): ReactNode {
  return (
    <section className="section">
      <div className="section-head">
        <div className="grow">
          <h2>{title}</h2>
          {hint && <p className="muted">{hint}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

/** Each tab is a page with an address of its own. `current` is the address of the open one. */
export function Tabs({
  label,
  tabs,
  current,
  side,
}: {
  label: string;
  tabs: Place[];
  current: string;
  side?: boolean;
}): ReactNode {
  return (
    <nav className={side ? 'tabs side' : 'tabs'} aria-label={label}>
      {tabs.map(({ label: name, to }) => (
        <Link key={to} to={to} aria-current={to === current ? 'page' : undefined} preventScrollReset>
          {name}
        </Link>
      ))}
    </nav>
  );
}

/** A fact without a value is left out. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts card">
      {Object.entries(facts)
        .filter(([, value]) => value !== undefined && value !== '')
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
