import { type Discrepancy, evidenceApi, type ExposedBuild, type Replay, type TemplateKind } from '@pawl/contracts';
import { Command, Option } from 'commander';
import { id, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';

export function exposureCommand(): Command {
  return new Command('exposure')
    .description('List every build that ran a template, also through another template')
    .argument('<template>', 'NAME, or NAME@VERSION with a version such as 1, 1.2 or 1.2.3')
    .option('--from <time>', 'only builds that were running at or after this ISO time')
    .option('--to <time>', 'only builds that had started by this ISO time')
    .addOption(
      new Option('--kind <kind>', 'only job or only pipeline templates of that name').choices(['job', 'pipeline']),
    )
    .addOption(jsonOption())
    .action(
      async (
        template: string,
        { json, ...filter }: { from?: string; to?: string; kind?: TemplateKind; json?: boolean },
      ) => {
        const builds = await connect().call(evidenceApi.exposure, { query: { template, ...filter } });
        print({ json }, builds, describeExposure(template, builds));
      },
    );
}

function describeExposure(template: string, builds: ExposedBuild[]): string {
  if (builds.length === 0) return `No build that you may audit ran ${template}.`;
  const rows = builds.map(({ buildId, startTime, pipelineName, pipelineId, job, sha, status, uses, secrets }) => [
    buildId,
    startTime,
    `${pipelineName} (${pipelineId})`,
    job,
    sha.slice(0, 8),
    status,
    uses.map(({ version, requested, via }) => `${version} as ${requested}${via ? ` in ${via}` : ''}`).join(', '),
    secrets.join(', '),
  ]);
  const secrets = new Set(
    builds.flatMap((build) => build.secrets.map((name) => `${name} of pipeline ${build.pipelineId}`)),
  );
  return [
    table([['BUILD', 'STARTED', 'PIPELINE', 'JOB', 'COMMIT', 'STATUS', 'VERSION', 'SECRETS'], ...rows]),
    `\nBuilds: ${builds.length}. Pipelines: ${new Set(builds.map(({ pipelineId }) => pipelineId)).size}.`,
    `Secrets given to them: ${[...secrets].join(', ') || 'none'}.`,
  ].join('\n');
}

export function replayCommand(): Command {
  return new Command('replay')
    .description('Compile and decide a run again from its record; exits 1 if the result differs')
    .argument('<run>', "the run's id", id)
    .addOption(jsonOption())
    .action(async (runId: number, options: { json?: boolean }) => {
      const replay = await connect().call(evidenceApi.replay, { params: { id: runId } });
      print(options, replay, describeReplay(replay));
      if (!replay.same) process.exitCode = 1;
    });
}

function describeReplay({ compilation, decisions }: Replay): string {
  const show = (value: unknown): string => JSON.stringify(value) ?? 'nothing';
  const verdict = (differences: Discrepancy[]): string =>
    differences.length === 0
      ? 'the same'
      : [
          'DIFFERENT',
          ...differences.map(
            ({ path, recorded, replayed }) =>
              `  ${path}\n    recorded: ${show(recorded)}\n    replayed: ${show(replayed)}`,
          ),
        ].join('\n');
  return [
    compilation
      ? `Plan, with ${compilation.templates.join(', ') || 'no templates'}: ${verdict(compilation.differences)}`
      : 'Plan: the run never had one',
    `Decisions, for ${decisions.commands} commands: ${verdict(decisions.differences)}`,
  ].join('\n');
}

export function provenanceCommand(): Command {
  return new Command('provenance')
    .description("Print a build's SLSA provenance, as a signed DSSE envelope")
    .argument('<build>', "the build's id", id)
    .option('--statement', 'print the statement inside instead, for reading')
    .action(async (buildId: number, { statement }: { statement?: boolean }) => {
      const envelope = await connect().call(evidenceApi.provenance, { params: { id: buildId } });
      console.log(
        statement
          ? JSON.stringify(JSON.parse(Buffer.from(envelope.payload, 'base64').toString()), undefined, 2)
          : JSON.stringify(envelope),
      );
    });
}
