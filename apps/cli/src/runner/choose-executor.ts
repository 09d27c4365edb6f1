import { ContainerExecutor, ENGINES, type Executor, HostExecutor } from '@pawl/executors';
import { toolsDirectory } from '../support/installed-files';
import type { ExecutorChoice } from './executor-option';
import { containerSettings, kubernetesSettings } from './executor-settings';

/** `stateDirectory` is where the executor keeps what outlives a build. */
export async function chooseExecutor(choice: ExecutorChoice, stateDirectory: string): Promise<Executor> {
  switch (choice) {
    case 'host':
      return new HostExecutor(toolsDirectory);
    case 'container':
      return new ContainerExecutor(containerSettings(stateDirectory));
    case 'kubernetes': {
      const settings = kubernetesSettings(stateDirectory);
      const { KubernetesExecutor } = await import('../bundles/kubernetes');
      return new KubernetesExecutor(settings);
    }
    case 'auto':
      return firstThatWorks(stateDirectory);
  }
}

async function firstThatWorks(stateDirectory: string): Promise<Executor> {
  const settings = containerSettings(stateDirectory);
  const causes: string[] = [];
  for (const engine of settings.engine ? [settings.engine] : ENGINES) {
    const executor = new ContainerExecutor({ ...settings, engine });
    try {
      await executor.check();
      console.error(`Builds run in containers of ${engine}.`);
      return executor;
    } catch (error) {
      causes.push(`  ${engine}: ${(error as Error).message}`);
    }
  }
  console.error(
    ['Builds run on the host, without their images, because no container engine works:', ...causes].join('\n'),
  );
  return new HostExecutor(toolsDirectory);
}
