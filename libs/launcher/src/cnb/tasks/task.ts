import type { CnbTaskOptions, CnbTaskType } from '@pawl/config-schema';
import type { BuildContext } from '../build-context';
import type { Scope } from '../scope';
import type { Activity } from '../workspace';

export interface TaskCall extends Activity {
  build: BuildContext;
  scope: Scope;
  step: string;
}

/** Gives the result that `exports` reads. A failure is thrown, in words. Required options are there. */
export type Task<Type extends CnbTaskType> = (options: CnbTaskOptions<Type>, call: TaskCall) => Promise<unknown>;
