import { readFile, symlink, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import path from 'node:path';
import type { SandboxRequest, Variables } from '../executor';
import { parseImage, registryLogin } from '../image-reference';
import { BUILT_IMAGES } from './build-image';
import type { ContainerSettings } from './container-settings';
import { type Engine, isMissingImage } from './engine';
import { withTemporaryFolder } from './with-temporary-folder';

export interface Image {
  id: string;
  runsAsRoot: boolean;
  environment: Variables;
}

/** Finds an image on this machine, or pulls it. */
export async function provideImage(
  engine: Engine,
  { image, credentials, signal, log }: SandboxRequest,
  { pull, startSeconds }: ContainerSettings,
): Promise<Image> {
  const { fullName } = parseImage(image);
  const policy = image.startsWith(BUILT_IMAGES) ? 'never' : pull;
  if (policy !== 'always') {
    const local = await inspect(engine, image).catch((error: Error) => {
      if (!isMissingImage(error)) throw error;
    });
    if (local) return local;
    if (policy === 'never') throw new Error(`The image ${image} is not on this runner, which may not pull it.`);
  }

  await log?.([`Pulling ${fullName}`]);
  const options = { signal, log, deadlineMs: startSeconds * 1000 };
  try {
    if (!credentials) await engine.call(['pull', fullName], options);
    else
      await withTemporaryFolder(async (folder) => {
        const environment = await logIn(engine, folder, registryLogin(image, credentials));
        await engine.call(['pull', fullName], { ...options, environment });
      });
  } catch (error) {
    throw new Error(`The image ${image} cannot be pulled: ${(error as Error).message}`, { cause: error });
  }
  return inspect(engine, fullName);
}

async function inspect(engine: Engine, name: string): Promise<Image> {
  const [{ Id, Config }] = JSON.parse(await engine.call(['image', 'inspect', name])) as [
    { Id: string; Config?: { User?: string; Env?: string[] } },
  ];
  return {
    id: Id,
    runsAsRoot: /^(0|root)?(:|$)/.test(Config?.User ?? ''),
    environment: Object.fromEntries((Config?.Env ?? []).map((entry) => entry.split(/=(.*)/s, 2) as [string, string])),
  };
}

/** Gives the variables under which one command sees this login, and the operator's own stay as they are. */
async function logIn(engine: Engine, folder: string, login: object): Promise<Variables> {
  const file = path.join(folder, 'config.json');
  if (engine.isPodman) {
    await writeFile(file, JSON.stringify(login));
    return { REGISTRY_AUTH_FILE: file };
  }
  // Docker keeps the choice of its engine in the same folder.
  const usual = engine.environment['DOCKER_CONFIG'] ?? path.join(homedir(), '.docker');
  const text = await readFile(path.join(usual, 'config.json'), 'utf8').catch(() => '{}');
  const { currentContext } = JSON.parse(text) as { currentContext?: string };
  await writeFile(file, JSON.stringify({ ...login, currentContext }));
  if (currentContext) await symlink(path.resolve(usual, 'contexts'), path.join(folder, 'contexts'));
  return { DOCKER_CONFIG: folder };
}
