import type { AwaitAnswer, CnbRunOutcome, CnbRunRequest, LockAnswer, LockOptions } from '@pawl/contracts';

/** What a .cnb.yml build needs from outside itself: from a server, or from `pawl run`. A refusal is thrown, in words. */
export interface CnbHost {
  /** A path at the run's commit, or a URL. `image` is the plugin that the file is for. */
  readFile(reference: string, image?: string): Promise<Uint8Array>;
  /** It may wait a while. While the answer is `waiting`, ask again. */
  takeLock(claim: string, options: LockOptions, signal: AbortSignal): Promise<LockAnswer>;
  freeLock(claim: string): Promise<void>;
  /** False if another job has resolved the key. */
  resolve(key: string, step: string, data: unknown): Promise<boolean>;
  /** It may wait a while. While the answer is `waiting`, ask again. */
  awaitKey(key: string, stalledOn: string[], signal: AbortSignal): Promise<AwaitAnswer>;
  /** Says that the build goes on without the key, so that nobody takes it for stalled. */
  giveUpKey(key: string): Promise<void>;
  /** `token` takes the place of the build's own. `ended` waits for the run's end. */
  startRun(request: CnbRunRequest, token?: string): Promise<StartedRun>;
  reportExports(exports: Record<string, string>): Promise<void>;
  /** Whether the branch or pull request has a newer commit than the one that is being built. */
  sourceMoved(): Promise<boolean>;
}

export interface StartedRun {
  id: number;
  url: string;
  ended(signal: AbortSignal): Promise<CnbRunOutcome>;
}
