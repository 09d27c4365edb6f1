import { registryApi } from '@pawl/contracts';
import type { ReactNode } from 'react';
import { stringify } from 'yaml';
import { pipelinePath } from '../data/paths';
import { useParam } from '../data/url-state';
import { useApi } from '../data/use-api';
import { Snippet } from '../ui/buttons';
import { Select } from '../ui/fields';
import { formatTime } from '../ui/format';
import { Link } from '../ui/link';
import { Facts, Section } from '../ui/page';
import { Loaded } from '../ui/states';
import type { ShownTemplate } from './template';

/** Publishing fills in an empty list or map for each field that a job leaves out. */
function withoutEmpty(key: unknown, value: unknown): unknown {
  const isEmpty = typeof value === 'object' && value !== null && Object.keys(value).length === 0;
  return isEmpty &&
    ['annotations', 'environment', 'parameters', 'secrets', 'settings', 'sourcePaths'].includes(key as string)
    ? undefined
    : value;
}

export function Overview({ params, fullName, summary, versions }: ShownTemplate): ReactNode {
  const [chosen, choose] = useParam('version');
  const reference = chosen || (versions[0]?.version ?? 'latest');
  const version = useApi(
    registryApi.version,
    { params: { ...params, versionOrTag: reference } },
    { keepPrevious: true },
  );
  const options = [
    ...versions.map((each) => each.version),
    ...summary.tags.map(({ tag, version: target }) => [tag, `${tag} (${target})`] as const),
  ];
  const use = `template: ${fullName}@${reference}`;
  return (
    <Loaded query={version}>
      {({ content, digest, createTime, publishedBy, tags, deprecation }) => {
        const { images, config } = content as { images?: unknown; config?: unknown };
        return (
          <div className="with-aside">
            <Section title="Configuration">
              <Snippet label="the configuration" text={stringify({ images, config }, withoutEmpty, { lineWidth: 0 })} />
            </Section>
            <div className="stack">
              <Select
                label="Version"
                value={reference}
                onChange={({ target }) => choose(target.value)}
                options={options}
              />
              <Section title="Use it">
                <Snippet
                  label="the snippet"
                  text={
                    params.kind === 'job' ? `jobs:\n  main:\n    requires: [~commit, ~pr]\n    ${use}\n` : `${use}\n`
                  }
                />
              </Section>
              <Facts
                facts={{
                  Tags: tags.join(', '),
                  Deprecated: deprecation,
                  Published: formatTime(createTime),
                  By: publishedBy.replace(':', ' '),
                  Owner: <Link to={pipelinePath(summary.pipelineId)}>Pipeline {summary.pipelineId}</Link>,
                  Maintainer: summary.maintainer,
                  'SHA-256': <code title={digest}>{digest.replace('sha256:', '').slice(0, 16)}</code>,
                }}
              />
            </div>
          </div>
        );
      }}
    </Loaded>
  );
}
