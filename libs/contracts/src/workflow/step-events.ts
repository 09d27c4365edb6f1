interface OfStep {
  buildId: number;
  step: string;
  /** By the runner's clock. */
  at: string;
}

export interface StepStarted extends OfStep {
  type: 'StepStarted';
}

export interface StepFinished extends OfStep {
  type: 'StepFinished';
  code: number;
  lines?: number;
}

export type StepEvent = StepStarted | StepFinished;
