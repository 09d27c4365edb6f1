import path from 'node:path';

export const JOURNAL = 'journal';

/** It holds `own`, this build's layer, and `inherited/N`, those of earlier builds in the order of N. */
export function dataFolder(): string {
  const { PIPELINECTL_DIR, SD_META_DIR } = process.env;
  if (PIPELINECTL_DIR) return PIPELINECTL_DIR;
  if (SD_META_DIR) return path.join(SD_META_DIR, 'pipelinectl');
  throw new Error('Outside a build, set PIPELINECTL_DIR to the folder that should hold the data.');
}
