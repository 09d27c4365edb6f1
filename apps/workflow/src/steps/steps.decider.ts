import type { StepEvent } from '@pawl/contracts';
import { accept, type Aggregate, type Decision } from '@pawl/decider';

type Steps = ReadonlyMap<string, 'started' | 'finished'>;

/** A build's steps have their own stream, so that reporting them never contends with the run. */
export const steps: Aggregate<Steps, StepEvent> = {
  category: 'steps',
  initial: new Map(),
  evolve: (state, { type, step }) => new Map(state).set(step, type === 'StepFinished' ? 'finished' : 'started'),
};

interface ReportStep {
  buildId: number;
  step: string;
  now: string;
  startTime?: string;
  endTime?: string;
  code?: number;
  lines?: number;
}

/** A step starts once and ends once, however often either is reported. */
export function reportStep(
  { buildId, step, now, startTime, endTime = now, code, lines }: ReportStep,
  state: Steps,
): Decision<StepEvent, never> {
  const events: StepEvent[] = [];
  if (!state.has(step)) events.push({ type: 'StepStarted', buildId, step, at: startTime ?? endTime });
  if (state.get(step) === 'finished') return accept();
  if (code !== undefined) events.push({ type: 'StepFinished', buildId, step, at: endTime, code, lines });
  else if (lines !== undefined) events.push({ type: 'StepLinesCounted', buildId, step, at: now, lines });
  return accept(...events);
}
