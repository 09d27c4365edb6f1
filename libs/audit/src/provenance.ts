import type { BuildFinished, BuildStarted, RunPlanned, RunRequested, StoredEvent, TemplateUse } from '@pawl/contracts';

export interface BuildRecord {
  /** The installation's public address. */
  builder: string;
  requested: RunRequested;
  planned: RunPlanned;
  started: StoredEvent<BuildStarted>;
  finished: StoredEvent<BuildFinished>;
  /** Those that shaped this build's job. */
  templates: TemplateUse[];
  image: string;
  artifacts: { name: string; digest: string }[];
}

const digestSet = (digest: string): { sha256: string } => ({ sha256: digest.replace(/^sha256:/, '') });

/** An in-toto statement with SLSA provenance, both in version 1. */
export function provenanceOf({
  builder,
  requested,
  planned,
  started,
  finished,
  templates,
  image,
  artifacts,
}: BuildRecord): object {
  const { repository, startFrom, pullRequest } = requested;
  const { commit } = planned;
  const { buildId, pipelineId, runId, job, runner, executor, secrets = [] } = started.data;
  const source = {
    uri: `git+${repository.url}@${commit.origin?.ref ?? `refs/heads/${repository.branch}`}`,
    digest: { gitCommit: commit.sha },
  };
  const base = commit.origin?.base;

  return {
    _type: 'https://in-toto.io/Statement/v1',
    // A statement needs a subject, and a build without artifacts says something only about its commit.
    subject:
      artifacts.length > 0 ? artifacts.map(({ name, digest }) => ({ name, digest: digestSet(digest) })) : [source],
    predicateType: 'https://slsa.dev/provenance/v1',
    predicate: {
      buildDefinition: {
        buildType: 'urn:pawl:build:v1',
        externalParameters: {
          repository,
          job,
          startFrom,
          pullRequest: pullRequest?.number,
          parameters: planned.parameters,
        },
        internalParameters: {
          pipelineId,
          runId,
          buildId,
          image,
          runner,
          executor,
          secrets,
          status: finished.data.status,
        },
        resolvedDependencies: [
          source,
          ...(base
            ? [{ uri: `git+${repository.url}@refs/heads/${base.branch}`, digest: { gitCommit: base.sha } }]
            : []),
          { name: 'plan', digest: digestSet(planned.plan) },
          ...templates.map(({ kind, name, version, digest }) => ({
            name: `${name}@${version}`,
            digest: digestSet(digest),
            annotations: { template: kind },
          })),
        ],
      },
      runDetails: {
        builder: { id: builder },
        metadata: {
          invocationId: `${builder}/v4/builds/${buildId}`,
          startedOn: started.time,
          finishedOn: finished.time,
        },
      },
    },
  };
}
