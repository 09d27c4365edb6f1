import { Injectable } from '@nestjs/common';
import type { BuildSpec } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { repositoryName } from '@pawl/scm';
import { type Build, identityOf } from '../builds/build-lookup';
import { CnbFacts } from '../cnb/cnb-facts';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { BuildSecrets } from '../secrets/build-secrets';

/** Puts together what a runner is told about a build. */
@Injectable()
export class BuildSpecs {
  constructor(
    private readonly database: Database,
    private readonly plans: Plans,
    private readonly secrets: BuildSecrets,
    private readonly cnb: CnbFacts,
  ) {}

  async of({ row, run, variant }: Build): Promise<BuildSpec> {
    const { repository, parentRunId, pullRequest, tag, origin } = run.request;
    return {
      ...identityOf(row),
      pipelineName: repositoryName(repository.url).name,
      repository,
      sha: run.commit.sha,
      origin: run.commit.origin,
      parentBuildIds: row.parentBuildIds,
      parentRunId,
      prNumber: run.prNumber,
      pullRequest,
      tag,
      scheduled: origin === 'schedule',
      sourcePath: row.sourcePath,
      prParentJobId: pullRequest && (await this.plans.jobIds(row.pipelineId)).get(row.job),
      privatePipeline: (await this.database.table(pipelinesTable).findOne({ id: row.pipelineId }))?.private,
      variant,
      cnb: await this.cnb.of({ row, run, variant }),
      secrets: await this.secrets.valuesFor({
        pipelineId: row.pipelineId,
        names: variant.secrets,
        isPR: run.prNumber !== undefined,
      }),
    };
  }
}
