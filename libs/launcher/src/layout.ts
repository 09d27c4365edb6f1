import type { BuildSpec } from '@pawl/contracts';
import { repositoryName } from '@pawl/scm';
import path from 'node:path';

export type Layout = Record<
  'workspace' | 'checkout' | 'source' | 'artifacts' | 'meta' | 'metaFile' | 'control',
  string
>;

/** The folders of a build under `root`, which is the build's folder as the runner or as the sandbox sees it. */
export function layoutOf(root: string, { repository }: BuildSpec): Layout {
  const { host, name } = repositoryName(repository.url);
  const workspace = path.join(root, 'workspace');
  const checkout = path.join(workspace, 'src', path.join('/', host, name));
  return {
    workspace,
    checkout,
    source: path.resolve(path.join(checkout, path.join('/', repository.rootDir ?? ''))),
    artifacts: path.join(workspace, 'artifacts'),
    meta: path.join(root, 'meta'),
    metaFile: path.join(root, 'meta', 'meta.json'),
    control: path.join(root, 'control'),
  };
}
