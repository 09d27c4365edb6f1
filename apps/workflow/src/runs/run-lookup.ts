import { Injectable } from '@nestjs/common';
import { found, type PipelineRole, type Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { PipelineAccess } from '../access/pipeline-access';
import { type RunRow, runsTable } from './runs.view';

export const RUN_MISSING = 'Event does not exist';

@Injectable()
export class RunLookup {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
  ) {}

  async get(id: number): Promise<RunRow> {
    return found(await this.database.table(runsTable).findOne({ id }), RUN_MISSING);
  }

  async require(caller: Principal, id: number, role: PipelineRole): Promise<RunRow> {
    const run = await this.get(id);
    await this.access.require(caller, run.pipelineId, role, RUN_MISSING);
    return run;
  }
}
