import type { ComponentProps, ReactNode } from 'react';
import { Link as RouterLink } from 'react-router';
import { useMoment } from '../data/url-state';

/** A link within the app. Among pipelines and templates, it keeps the time that is being looked back at. */
export function Link({ to, ...props }: Omit<ComponentProps<typeof RouterLink>, 'to'> & { to: string }): ReactNode {
  const moment = useMoment();
  const target = new URL(to, location.origin);
  if (moment && /^\/(pipelines|templates)/.test(to) && !target.searchParams.has('asOf'))
    target.searchParams.set('asOf', moment);
  return <RouterLink to={target.pathname + target.search + target.hash} {...props} />;
}

/** A link that a user or a build supplied. Anything but a web address stays text. */
export function OutsideLink({
  href,
  children,
  ...props
}: Omit<ComponentProps<'a'>, 'href' | 'ref'> & { href?: unknown }): ReactNode {
  if (typeof href !== 'string' || !/^https?:\/\//i.test(href)) return <span {...props}>{children}</span>;
  return (
    <a href={href} target="_blank" rel="noopener noreferrer nofollow" {...props}>
      {children}
    </a>
  );
}
