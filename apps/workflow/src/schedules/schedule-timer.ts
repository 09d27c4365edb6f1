import type { Listening } from '@pawl/contracts';
import { defineTimer, type Timers } from '@pawl/event-store';
import { jobKey, nextCrontab, nextScheduled } from '@pawl/workflow-engine';

export type Schedule = Listening['schedules'][number] & { pipelineId: number };

export const scheduleTimer = defineTimer<Schedule & { due: number }>('schedule');

export async function armSchedule(timers: Timers, schedule: Schedule, after: number): Promise<void> {
  const key = jobKey(schedule);
  const due = schedule.crontab ? nextCrontab(schedule.cron, after) : nextScheduled(schedule.cron, key, after);
  await (due === undefined
    ? timers.cancel(scheduleTimer, key)
    : timers.set(scheduleTimer, key, { ...schedule, due }, due));
}

/** A schedule that stays as it was keeps its timer, which may be due. */
export async function changeSchedules(
  timers: Timers,
  pipelineId: number,
  before: Listening['schedules'],
  after: Listening['schedules'],
): Promise<void> {
  const old = new Map(before.map(({ job, cron }) => [job, cron]));
  for (const schedule of after) {
    if (old.get(schedule.job) !== schedule.cron) await armSchedule(timers, { ...schedule, pipelineId }, Date.now());
    old.delete(schedule.job);
  }
  for (const job of old.keys()) await timers.cancel(scheduleTimer, jobKey({ pipelineId, job }));
}
