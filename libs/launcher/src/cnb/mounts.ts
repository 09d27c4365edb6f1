import { parseVolume, type Volume } from '@pawl/cnb-rules';
import type { BuildSpec } from '@pawl/contracts';
import type { Mount } from '@pawl/executors';
import path from 'node:path';

/** Where CNB has the checkout, and so where many files expect it. */
export const CNB_WORKSPACE = '/workspace';

const MODES: Record<Volume['type'], Mount['mode']> = {
  'read-write': 'read-write',
  'read-only': 'read-only',
  'copy-on-write': 'copy-on-write',
  'copy-on-write-read-only': 'throwaway-copy',
  data: 'build',
};

/** A volume belongs to one pipeline. A fork's pull request can read it, but must leave nothing in it. */
export function mountsOf(
  volumes: readonly string[],
  source: string,
  { pipelineId, repository, pullRequest }: BuildSpec,
): Mount[] {
  const isFork = pullRequest?.fromFork === true && !pullRequest.buildsBase;
  return volumes.map((text) => {
    const volume = parseVolume(text);
    if ('fault' in volume) throw new Error(`${volume.fault}.`);
    const inWorkspace = `${volume.path}/`.startsWith(`${CNB_WORKSPACE}/`);
    const place = inWorkspace
      ? `.${volume.path.slice(CNB_WORKSPACE.length)}`
      : volume.path.replace(/^~(?=\/)/, '/root');
    const target = path.posix.resolve(source, place);
    const writes = volume.type === 'read-write' || volume.type === 'copy-on-write';
    return {
      volume: JSON.stringify([pipelineId, repository.url, volume.group, target]),
      target,
      mode: isFork && writes ? 'throwaway-copy' : MODES[volume.type],
    };
  });
}
