import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ImageRun, SandboxProcess } from '../executor';
import { isVariableName } from '../quote';
import { SANDBOX_DIRECTORY } from '../remote-process';
import type { ContainerPlan } from './container-sandbox';
import type { Engine } from './engine';
import { withTemporaryFolder } from './with-temporary-folder';

// A file of variables holds only short, single lines. Others must pass through the variables of the engine's command,
// where a name such as DOCKER_HOST or LD_PRELOAD would steer that command.
const MEANS_NOTHING_TO_ENGINES = /^(PLUGIN|CNB|SD)_/;
const fitsInFile = (value: string): boolean => !/[\r\n]/.test(value) && Buffer.byteLength(value) < 60_000;

/** Runs an image as it is. The container is removed when it ends, or when the request's signal aborts. */
export async function runEntrypoint(engine: Engine, plan: ContainerPlan, request: ImageRun): Promise<SandboxProcess> {
  const { environment = {}, args = [], workingDirectory = '.', signal } = request;
  const variables = Object.entries(environment)
    .filter(([name]) => isVariableName(name))
    .map(([name, value]) => [name, value.replaceAll('\0', '')] as const);
  const inherited = variables.filter(([, value]) => !fitsInFile(value));
  for (const [name] of inherited) {
    if (!MEANS_NOTHING_TO_ENGINES.test(name))
      throw new Error(`${name} is too long or has several lines, which only PLUGIN_*, CNB_* and SD_* variables may.`);
  }

  await withTemporaryFolder(async (folder) => {
    const file = path.join(folder, 'variables');
    const lines = variables.map(([name, value]) => (fitsInFile(value) ? `${name}=${value}\n` : `${name}\n`));
    await writeFile(file, lines.join(''));
    const options = [`--env-file=${file}`, `--workdir=${path.posix.resolve(SANDBOX_DIRECTORY, workingDirectory)}`];
    await engine.call(['create', '--interactive', ...plan.options, ...options, plan.image.id, ...args], {
      environment: Object.fromEntries(inherited),
    });
  });

  const connection = engine.spawn(['start', '--attach', '--interactive', plan.name]);
  let removed: Promise<void> | undefined;
  // A container that cannot be removed now is an orphan for the next start.
  const remove = (): Promise<void> => (removed ??= engine.remove(plan.name).catch(() => undefined));
  const terminate = async (graceMs: number): Promise<void> => {
    const asked = graceMs > 0 && (await engine.call(['kill', '--signal=TERM', plan.name]).then(Boolean, () => false));
    if (asked) await Promise.race([connection.exited, sleep(graceMs, undefined, { ref: false })]);
    await remove();
    await Promise.race([connection.exited, sleep(1000, undefined, { ref: false })]);
    connection.disconnect();
  };
  const onAbort = (): void => void terminate(5000);
  if (signal.aborted) onAbort();
  else signal.addEventListener('abort', onAbort);
  const exited = connection.exited.finally(() => {
    signal.removeEventListener('abort', onAbort);
    return remove();
  });
  return { input: connection.input, output: connection.output, errors: connection.errors, exited, terminate };
}
