import { type Executor, HostExecutor } from '@pawl/executors';
import { toolsDirectory } from '../support/installed-files';
import type { ExecutorChoice } from './executor-option';

/** `stateDirectory` is where the executor keeps what outlives a build. */
export function chooseExecutor(choice: ExecutorChoice, _stateDirectory: string): Promise<Executor> {
  if (choice === 'auto' || choice === 'host') return Promise.resolve(new HostExecutor(toolsDirectory));
  return Promise.reject(new Error(`The ${choice} executor is not available.`));
}
