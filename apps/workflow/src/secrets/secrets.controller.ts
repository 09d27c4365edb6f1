import { Controller } from '@nestjs/common';
import { type BuildPrincipal, forbidden, found, secretApi as api, type SecretResource } from '@pawl/contracts';
import { Handles, type Input, setLocation } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { type Build, BuildLookup } from '../builds/build-lookup';
import { BuildSecrets, type SecretsRequest } from './build-secrets';
import { SecretValues } from './secret-values';
import { Secrets } from './secrets';

function requestOf({ row, run, variant }: Build): SecretsRequest {
  return { pipelineId: row.pipelineId, names: variant.secrets, isPR: run.prNumber !== undefined };
}

const notAllowed = ({ buildId }: BuildPrincipal): Error => forbidden(`${buildId} is not allowed to access this secret`);

@Controller()
export class SecretsController {
  constructor(
    private readonly access: PipelineAccess,
    private readonly builds: BuildLookup,
    private readonly secrets: Secrets,
    private readonly buildSecrets: BuildSecrets,
    private readonly values: SecretValues,
  ) {}

  @Handles(api.create)
  async create({ caller, body, reply }: Input<typeof api.create>): Promise<SecretResource> {
    await this.access.require(caller, body.pipelineId, 'admin');
    const secret = await this.secrets.create(body, body.value);
    setLocation(reply, secret.id);
    return secret;
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<SecretResource> {
    const secret = await this.secrets.get(params.id);
    if (caller.kind !== 'build') {
      await this.access.require(caller, secret.pipelineId, 'push');
      return secret;
    }
    if (caller.pipelineId !== secret.pipelineId) throw notAllowed(caller);
    if (caller.isPR && !secret.allowInPR) throw forbidden('This secret is not allowed in pull requests');
    const request = await this.requestBy(caller);
    if (!request.names.includes(secret.name))
      throw forbidden(`The build's job does not list the secret ${secret.name}`);
    return found((await this.values.reveal([secret]))[0], 'Secret does not exist');
  }

  @Handles(api.update)
  async update({ caller, params, body }: Input<typeof api.update>): Promise<SecretResource> {
    const secret = await this.secrets.get(params.id);
    await this.access.require(caller, secret.pipelineId, 'admin');
    return this.secrets.change(secret, body);
  }

  @Handles(api.remove)
  async remove({ caller, params }: Input<typeof api.remove>): Promise<void> {
    const { id, pipelineId } = await this.secrets.get(params.id);
    await this.access.require(caller, pipelineId, 'admin');
    await this.secrets.remove(pipelineId, id);
  }

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params }: Input<typeof api.ofPipeline>): Promise<SecretResource[]> {
    await this.access.require(caller, params.id, 'push', 'Pipeline does not exist');
    return this.secrets.list(params.id);
  }

  @Handles(api.ofBuild)
  async ofBuild({ caller, params }: Input<typeof api.ofBuild>): Promise<SecretResource[]> {
    if (caller.kind !== 'build')
      return this.buildSecrets.allowedFor(requestOf(await this.builds.require(caller, params.id, 'push')));
    if (caller.buildId !== params.id) throw notAllowed(caller);
    return this.values.reveal(await this.buildSecrets.allowedFor(await this.requestBy(caller)));
  }

  private async requestBy({ buildId, impersonatedBy }: BuildPrincipal): Promise<SecretsRequest> {
    if (impersonatedBy !== undefined) throw forbidden('An impersonated build gets no secrets');
    const build = await this.builds.get(buildId);
    if (build.row.endTime) throw forbidden(`Build ${buildId} has ended, and gets no more secrets`);
    return requestOf(build);
  }
}
