import type { RunResource } from '@pawl/contracts';
import { GitCommitHorizontal, GitPullRequest, RotateCw, Tag, User, Zap } from 'lucide-react';
import type { ReactNode } from 'react';
import { runPath } from '../data/paths';
import { firstLine, textOf } from '../ui/format';
import { Link, OutsideLink } from '../ui/link';
import { Pill } from '../ui/status';

export function titleOf({ pr, commit, causeMessage }: RunResource): string {
  return firstLine(textOf(pr['title'] ?? commit?.message ?? '')) || causeMessage;
}

/** As in Screwdriver, a build labels its run with `meta set label TEXT`. */
export function RunLabel({ run }: { run: RunResource }): ReactNode {
  const label = textOf(run.meta['label'] ?? '');
  return (
    label && (
      <Pill tone="active" icon={Tag} title={label}>
        {label}
      </Pill>
    )
  );
}

export function RunFacts({ run }: { run: RunResource }): ReactNode {
  const { id, pipelineId, sha, prNum, pr, creator, startFrom, parentEventId, causeMessage } = run;
  const remote = /^~?sd@(\d+):/.exec(startFrom)?.[1];
  return (
    <>
      <span className="figure">#{id}</span>
      {prNum && (
        <OutsideLink href={pr['url']} className="with-icon">
          <GitPullRequest /> PR {prNum}
        </OutsideLink>
      )}
      {sha && (
        <span className="with-icon" title={sha}>
          <GitCommitHorizontal />
          <code>{sha.slice(0, 7)}</code>
        </span>
      )}
      <span className="with-icon" title={causeMessage}>
        <User /> {creator.name}
      </span>
      {startFrom !== '~commit' && startFrom !== '~pr' && (
        <span className="with-icon" title="Started from">
          <Zap /> {startFrom}
        </span>
      )}
      {parentEventId && (
        <Link to={runPath(remote ? Number(remote) : pipelineId, parentEventId)} className="with-icon">
          <RotateCw /> {remote ? 'After' : 'Restart of'} #{parentEventId}
        </Link>
      )}
    </>
  );
}
