import { mkdir, realpath } from 'node:fs/promises';
import path from 'node:path';
import { digestOf } from '../digest';
import type { ImageBuild } from '../executor';
import type { ContainerSettings } from './container-settings';
import { copyOutOfBuild } from './copy-context';
import { digestOfFiles } from './digest-of-files';
import { type Engine, isMissingImage } from './engine';
import type { Usage } from './usage';
import { withTemporaryFolder } from './with-temporary-folder';

export const BUILT_IMAGES = 'localhost/pawl-built:';

export async function buildImage(
  engine: Engine,
  request: ImageBuild,
  settings: ContainerSettings,
  usage: Usage,
): Promise<string> {
  const { dockerfile, files, target, buildArguments = {}, signal, log } = request;
  const root = await realpath(request.directory);
  const source = path.join(root, request.context);
  // Runners that share an engine each have names of their own, so that none removes what another one uses.
  const runner = path.resolve(settings.stateDirectory);
  const key = digestOf(runner, request.cacheKey, await digestOfFiles(root, source, request.keyFiles ?? []));
  const name = `${BUILT_IMAGES}${key}`;
  await usage.hold(request.directory, key);
  if (await engine.call(['image', 'inspect', name]).then(Boolean, () => false)) {
    await log?.([`Using ${name}, which was built before.`]);
    return name;
  }

  await withTemporaryFolder(async (folder) => {
    const context = path.join(folder, 'context');
    await mkdir(context);
    await copyOutOfBuild(root, path.join(source, dockerfile), path.join(folder, 'Dockerfile'));
    for (const file of files) {
      if (/^\.\.(\/|$)/.test(path.join('.', file))) throw new Error(`${file} is outside the image's context.`);
      await copyOutOfBuild(root, path.join(source, file), path.join(context, file));
    }
    const options = [
      `--file=${path.join(folder, 'Dockerfile')}`,
      `--tag=${name}`,
      '--force-rm',
      ...(target ? [`--target=${target}`] : []),
      ...Object.entries(buildArguments).map(([argument, value]) => `--build-arg=${argument}=${value}`),
      // A build by Docker can join no other network.
      ...(settings.network === 'none' || settings.network === 'host' ? [`--network=${settings.network}`] : []),
      ...(settings.pull === 'always' ? [engine.isPodman ? '--pull-always' : '--pull'] : []),
      ...(settings.pull === 'never' && engine.isPodman ? ['--pull-never'] : []),
    ];
    await engine.call(['build', ...options, context], { signal, log, deadlineMs: Infinity }).catch((error: Error) => {
      throw new Error(`Building ${dockerfile} failed: ${error.message}`);
    });
  });
  return name;
}

/** Without force, so the engine refuses while any container has the image. */
export async function removeBuiltImage(engine: Engine, key: string): Promise<void> {
  await engine.call(['rmi', `${BUILT_IMAGES}${key}`]).catch((error: Error) => {
    if (!isMissingImage(error)) throw error;
  });
}
