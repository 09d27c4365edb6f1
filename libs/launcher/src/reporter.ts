/** Where a build's progress goes. The launcher awaits each call, so a slow reader slows the build and fills no buffer. */
export interface BuildReporter {
  stepStarted(step: string): Promise<void>;
  log(step: string, lines: string[]): Promise<void>;
  stepEnded(step: string, code: number): Promise<void>;
}
