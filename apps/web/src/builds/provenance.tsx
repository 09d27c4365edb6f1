import { type BuildResource, type Envelope, evidenceApi } from '@pawl/contracts';
import { Download, FileBadge } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../data/client';
import { useApi } from '../data/use-api';
import { Snippet } from '../ui/buttons';
import { formatTime } from '../ui/format';
import { Facts, Section } from '../ui/page';
import { Empty, Loaded } from '../ui/states';
import { Table } from '../ui/table';

interface Resource {
  name?: string;
  uri?: string;
  digest: Record<string, string>;
}

interface Statement {
  subject: Resource[];
  predicate: {
    buildDefinition: {
      internalParameters: { image: string; runner?: string; executor?: string; secrets: string[] };
      resolvedDependencies: Resource[];
    };
    runDetails: { builder: { id: string }; metadata: { startedOn: string; finishedOn: string } };
  };
}

function statementIn({ payload }: Envelope): Statement {
  return JSON.parse(
    new TextDecoder().decode(Uint8Array.from(atob(payload), (byte) => byte.charCodeAt(0))),
  ) as Statement;
}

export function Provenance({ build: { id, startTime, endTime, steps = [] } }: { build: BuildResource }): ReactNode {
  const ran = startTime !== undefined && endTime !== undefined && steps.length > 0;
  const envelope = useApi(evidenceApi.provenance, { params: { id } }, { enabled: ran });
  if (!ran)
    return (
      <Empty icon={FileBadge} title="No provenance">
        A build has one once it has run and ended.
      </Empty>
    );
  const download = (
    <a
      className="button"
      href={api.urlOf(evidenceApi.provenance, { params: { id } })}
      download={`build-${id}.intoto.json`}
    >
      <Download /> Download
    </a>
  );
  return (
    <Loaded query={envelope}>
      {(signed) => {
        const statement = statementIn(signed);
        const { buildDefinition, runDetails } = statement.predicate;
        const { image, runner, executor, secrets } = buildDefinition.internalParameters;
        return (
          <>
            <Section
              title="Signed statement"
              hint="SLSA provenance in a DSSE envelope. This page shows it and does not check the signature."
              actions={download}
            >
              <Facts
                facts={{
                  Builder: runDetails.builder.id,
                  Runner: runner && `${runner} (${executor})`,
                  Image: image,
                  Secrets: secrets.join(', ') || 'None',
                  Started: formatTime(runDetails.metadata.startedOn),
                  Finished: formatTime(runDetails.metadata.finishedOn),
                  'Signing key': <code>{signed.signatures[0]?.keyid}</code>,
                }}
              />
            </Section>
            <Resources title="Made from" resources={buildDefinition.resolvedDependencies} />
            <Resources title="Subjects" resources={statement.subject} />
            <details>
              <summary>The whole statement</summary>
              <Snippet label="the statement" text={JSON.stringify(statement, undefined, 2)} />
            </details>
          </>
        );
      }}
    </Loaded>
  );
}

function Resources({ title, resources }: { title: string; resources: Resource[] }): ReactNode {
  return (
    <Section title={title}>
      <Table
        label={title}
        rows={resources}
        columns={[
          { title: 'Name', kind: 'main', cell: ({ name, uri }) => name ?? uri },
          { title: 'Digest', kind: 'plain', cell: ({ digest }) => <code>{Object.values(digest)[0]}</code> },
        ]}
      />
    </Section>
  );
}
