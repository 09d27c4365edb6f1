import { Controller } from '@nestjs/common';
import { displayName, forbidden, found, isClusterAdmin, roleApi, workflowCalls } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Answers, Handles, type Input, Jwts } from '@pawl/service-kit';
import { BuildLookup } from '../builds/build-lookup';
import { buildsTable } from '../builds/builds.view';

const IMPERSONATION_SECONDS = 600;

@Controller()
export class BuildIdentityController {
  constructor(
    private readonly database: Database,
    private readonly jwts: Jwts,
    private readonly builds: BuildLookup,
  ) {}

  @Handles(roleApi.impersonateBuild)
  async impersonate({
    caller,
    params,
    request,
    reply,
  }: Input<typeof roleApi.impersonateBuild>): Promise<{ token: string }> {
    const impersonatedBy = displayName(caller);
    if (!isClusterAdmin(caller)) throw forbidden(`User ${impersonatedBy} is not an admin and cannot impersonate`);
    const { row, run } = await this.builds.get(params.id);
    const { id: buildId, jobId, runId, pipelineId } = row;
    const isPR = run.prNumber !== undefined;
    void reply.header('cache-control', 'no-store');
    return {
      token: this.jwts.sign(
        { kind: 'build', buildId, jobId, runId, pipelineId, isPR, impersonatedBy },
        IMPERSONATION_SECONDS,
        this.jwts.credentialOf(request),
      ),
    };
  }

  @Answers(workflowCalls.endOfBuild)
  async endOfBuild({ buildId }: { buildId: number }): Promise<{ endTime?: string }> {
    const build = await this.database.table(buildsTable).findOne({ id: buildId });
    return { endTime: found(build, 'Build does not exist').endTime };
  }
}
