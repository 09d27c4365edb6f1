import { Injectable } from '@nestjs/common';
import { EventStore } from '@pawl/event-store';
import { type Pipeline, pipeline } from './pipeline.decider';

/** What people have switched off in a pipeline. */
@Injectable()
export class PipelineSwitches {
  constructor(private readonly store: EventStore) {}

  async of(pipelineId: number): Promise<Pick<Pipeline, 'disabled' | 'disabledJobs'>> {
    return (await this.store.load(pipeline, pipelineId)).state;
  }
}
