import { Injectable } from '@nestjs/common';
import { displayName, forbidden, found, isClusterAdmin, type PipelineRole, type Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';

/** The one place that decides who may do what to a pipeline. */
@Injectable()
export class PipelineAccess {
  constructor(private readonly database: Database) {}

  /** Gives the pipeline if the caller has the role in it. `missing` is the message for a pipeline that is not there. */
  async require(
    caller: Principal,
    id: number,
    role: PipelineRole,
    missing = `Pipeline ${id} does not exist`,
  ): Promise<PipelineRow> {
    const pipeline = found(await this.database.table(pipelinesTable).findOne({ id }), missing);
    if (role === 'read' || isClusterAdmin(caller)) return pipeline;
    if (caller.kind === 'user' && caller.username === pipeline.admin) return pipeline;
    if (caller.kind === 'pipeline' && caller.pipelineId === id && role === 'push') return pipeline;
    throw forbidden(`User ${displayName(caller)} does not have ${role} permission for this repo`);
  }
}
