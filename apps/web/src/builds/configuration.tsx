import { type BuildResource, overviewApi } from '@pawl/contracts';
import type { ReactNode } from 'react';
import { templatePath } from '../data/paths';
import { useApi } from '../data/use-api';
import { Snippet } from '../ui/buttons';
import { Link } from '../ui/link';
import { Section } from '../ui/page';
import { Loaded } from '../ui/states';
import { Table } from '../ui/table';
import { ExplainedValues } from '../validator/explained-values';

export function Configuration({ build: { id } }: { build: BuildResource }): ReactNode {
  return (
    <Loaded query={useApi(overviewApi.configuration, { params: { id } })}>
      {({ values, templates, files }) => (
        <>
          <ExplainedValues label="Effective configuration" values={values} />
          {templates.length > 0 && (
            <Section title="Templates" hint="As they were resolved for this run, wherever their tags point now.">
              <Table
                label="Templates"
                rows={templates}
                columns={[
                  {
                    title: 'Resolved to',
                    kind: 'main',
                    cell: ({ kind, name, version }) => (
                      <Link className="name" to={`${templatePath(kind, name)}?version=${version}`}>
                        {name}@{version}
                      </Link>
                    ),
                  },
                  { title: 'Written as', cell: ({ requested }) => <code>{requested}</code> },
                  { title: 'Named by', cell: ({ via }) => via ?? files[0]?.name },
                  {
                    title: 'SHA-256',
                    cell: ({ digest }) => <code title={digest}>{digest.replace('sha256:', '').slice(0, 12)}</code>,
                  },
                ]}
              />
            </Section>
          )}
          {files.map(({ name, text }) => (
            <details key={name}>
              <summary>
                <code>{name}</code>, as it was read
              </summary>
              <Snippet label={name} text={text} />
            </details>
          ))}
        </>
      )}
    </Loaded>
  );
}
