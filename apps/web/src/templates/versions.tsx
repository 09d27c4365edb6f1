import { jobTemplateApi, pipelineTemplateApi, registryApi } from '@pawl/contracts';
import { Archive, ArchiveRestore, Layers, Tag, Trash2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useMoment } from '../data/url-state';
import { useApi } from '../data/use-api';
import { ConfirmName, DialogButton } from '../ui/dialog';
import { Field } from '../ui/fields';
import { Link } from '../ui/link';
import { Empty } from '../ui/states';
import { Pill } from '../ui/status';
import { Table } from '../ui/table';
import { Ago } from '../ui/time';
import type { ShownTemplate } from './template';
import { TemplateBadges } from './templates-page';
import { UsageWarning } from './usage';

export function Versions({ params, fullName, path, versions, mayManage }: ShownTemplate): ReactNode {
  const present = useMoment() === undefined;
  const metrics = useApi(registryApi.metrics, { params }, { enabled: present }).data;
  const rows = versions.map((version, index) => ({
    ...version,
    previous: versions[index + 1]?.version,
    metrics: metrics?.find((each) => each.version === version.version)?.metrics,
  }));
  const remove = (version: string): Promise<unknown> =>
    params.kind === 'job'
      ? api.call(jobTemplateApi.removeVersion, { params: { name: fullName, version } })
      : api.call(pipelineTemplateApi.removeVersion, { params: { ...params, version } });
  return (
    <Table
      label="Versions"
      rows={rows}
      rowKey={({ version }) => version}
      empty={<Empty icon={Layers} title="Every version has been removed" />}
      columns={[
        {
          title: 'Version',
          kind: 'main',
          cell: ({ version, tags, trusted, deprecation }) => (
            <>
              <div className="row">
                <Link className="name figure" to={`${path}?version=${version}`}>
                  {version}
                </Link>
                {tags.map((tag) => (
                  <Pill key={tag} tone="active" icon={Tag}>
                    {tag}
                  </Pill>
                ))}
                <TemplateBadges template={{ deprecation, trustedSinceVersion: trusted ? version : undefined }} />
              </div>
              {deprecation && <p className="muted small">{deprecation}</p>}
            </>
          ),
        },
        {
          title: 'Changes',
          cell: ({ version, previous }) =>
            previous && <Link to={`${path}/compare?from=${previous}&to=${version}`}>since {previous}</Link>,
        },
        present && { title: 'Pipelines', kind: 'number', cell: (row) => row.metrics?.pipelines.count },
        present && { title: 'Builds', kind: 'number', cell: (row) => row.metrics?.builds.count },
        { title: 'Published', cell: ({ createTime }) => <Ago time={createTime} /> },
        mayManage && {
          title: 'Actions',
          kind: 'actions',
          cell: ({ version, deprecation }) => (
            <>
              <Deprecation params={params} version={version} isDeprecated={deprecation !== undefined} />
              <DialogButton
                danger
                quiet
                iconOnly
                icon={Trash2}
                label="Remove"
                of={`version ${version}`}
                onSubmit={() => remove(version)}
              >
                <p>The version and its tags go, and its number is never used again.</p>
                <UsageWarning params={params} version={version} />
                <ConfirmName name={version} />
              </DialogButton>
            </>
          ),
        },
      ]}
    />
  );
}

function Deprecation({
  params,
  version,
  isDeprecated,
}: Pick<ShownTemplate, 'params'> & { version: string; isDeprecated: boolean }): ReactNode {
  // Each has a key, so that a change by someone else closes an open dialog and does not turn it into the other.
  if (isDeprecated)
    return (
      <DialogButton
        key="withdraw"
        quiet
        iconOnly
        icon={ArchiveRestore}
        label="Withdraw"
        of={`the deprecation of ${version}`}
        onSubmit={() => api.call(registryApi.undeprecate, { params, query: { version } })}
      >
        <p>The files that use this version get no more warnings.</p>
      </DialogButton>
    );
  return (
    <DialogButton
      key="deprecate"
      quiet
      iconOnly
      icon={Archive}
      label="Deprecate"
      of={`version ${version}`}
      onSubmit={(form) => api.call(registryApi.deprecate, { params, body: { version, message: form.text('message') } })}
    >
      <Field
        label="Message"
        name="message"
        required
        maxLength={500}
        hint="The version keeps working, and each file that uses it gets this as a warning."
      />
    </DialogButton>
  );
}
