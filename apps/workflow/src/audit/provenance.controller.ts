import { Controller } from '@nestjs/common';
import { provenanceOf, type SigningKey, signingKeyOf, signStatement } from '@pawl/audit';
import { conflict, type Envelope, evidenceApi as api, found, metadataCalls, readsEverything } from '@pawl/contracts';
import { EventStore, LogSearch } from '@pawl/event-store';
import { Handles, type Input, Installation, Peers } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { Plans } from '../pipelines/plans';
import { GroupHistory } from './group-history';

const MISSING = 'Build does not exist';

@Controller()
export class ProvenanceController {
  private readonly key: SigningKey;

  constructor(
    private readonly installation: Installation,
    private readonly search: LogSearch,
    private readonly store: EventStore,
    private readonly peers: Peers,
    private readonly plans: Plans,
    private readonly access: PipelineAccess,
  ) {
    this.key = signingKeyOf(installation.keyring);
  }

  @Handles(api.provenance)
  async provenance({ caller, params: { id: buildId } }: Input<typeof api.provenance>): Promise<Envelope> {
    const history = await GroupHistory.of(`build:${buildId}`, this.search, this.store);
    const { runId, pipelineId, job, variant } = found(history.find('BuildQueued', { buildId }), MISSING).data;
    if (!readsEverything(caller)) await this.access.require(caller, pipelineId, 'read', MISSING);

    const started = history.find('BuildStarted', { buildId });
    const finished = history.find('BuildFinished', { buildId });
    if (!finished) throw conflict(`Build ${buildId} has not ended, so it has no provenance yet`);
    if (!started) throw conflict(`Build ${buildId} never ran, so it has no provenance`);
    const planned = found(history.find('RunPlanned', { runId }), MISSING).data;
    const plan = await this.plans.get(planned.plan);

    const statement = provenanceOf({
      builder: this.installation.publicUrl(),
      requested: found(history.find('RunRequested', { runId }), MISSING).data,
      planned,
      started,
      finished,
      templates: plan.templates.filter(({ jobs }) => jobs.includes(job)),
      image: plan.jobs.find(({ name }) => name === job)?.variants[variant]?.image ?? '',
      artifacts: await this.peers.call(metadataCalls.artifacts, { runId, buildId }),
    });
    return signStatement(this.key, statement);
  }
}
