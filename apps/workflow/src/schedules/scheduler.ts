import { Injectable } from '@nestjs/common';
import { triggerOf } from '@pawl/cnb-rules';
import { Database } from '@pawl/database';
import { EventStore, streamName, Timers, withCause } from '@pawl/event-store';
import { randomUUID } from 'node:crypto';
import { listening } from '../listening/listening.decider';
import { PipelineSwitches } from '../pipelines/pipeline-switches';
import { RunRequests } from '../runs/run-requests';
import { armSchedule, type Schedule, scheduleTimer } from './schedule-timer';

/** Starts the jobs that have `screwdriver.cd/buildPeriodically`. Times that passed while Pawl was down give one run. */
@Injectable()
export class Scheduler {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly timers: Timers,
    private readonly switches: PipelineSwitches,
    private readonly requests: RunRequests,
  ) {
    timers.handle(scheduleTimer, ({ due, ...schedule }) =>
      // Not the doing of whoever pushed the schedule.
      withCause({ actor: 'system', correlationId: randomUUID() }, () => this.fire(schedule, due)),
    );
  }

  private fire(schedule: Schedule, due: number): Promise<void> {
    const { pipelineId, job, cron, crontab } = schedule;
    return this.database.transaction(async () => {
      await this.database.lock(streamName(listening, pipelineId));
      const { schedules } = (await this.store.load(listening, pipelineId)).state;
      if (!schedules.some((current) => current.job === job && current.cron === cron)) return;
      const { disabled, disabledJobs } = await this.switches.of(pipelineId);
      if (!disabled && !disabledJobs.has(job)) {
        await this.requests.request({
          pipelineId,
          origin: 'schedule',
          startFrom: crontab ? triggerOf(crontab.event) : job,
          branch: crontab?.branch,
          deliveryId: `schedule/${job}/${due}`,
          creator: 'sd:scheduler',
          causeMessage: 'Started by periodic build scheduler',
        });
      }
      await armSchedule(this.timers, schedule, Math.max(due, Date.now()));
    });
  }
}
