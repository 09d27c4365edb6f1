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

/** A step that is still running has written this many lines. */
export interface StepLinesCounted extends OfStep {
  type: 'StepLinesCounted';
  lines: number;
}

export type StepEvent = StepStarted | StepLinesCounted | StepFinished;
