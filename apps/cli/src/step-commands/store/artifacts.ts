import { ARTIFACT_NAME_RULE, isArtifactName, MAX_ARTIFACTS } from '@pawl/meta';
import { existsSync, readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { printLines } from '../standard-streams';
import { realPath, within } from './paths';
import type { StoreClient } from './store-client';

const UPLOADS_AT_ONCE = 4;

interface Found {
  name: string;
  file: string;
}

/** A file's place in the artifacts folder, else in the working folder, else its own name. */
export function artifactNameOf(file: string): string {
  return within(process.env['SD_ARTIFACTS_DIR'], file) ?? within(process.cwd(), file) ?? path.basename(file);
}

/** Uploads a file, or all in a folder, under `name`. If one fails, those that arrived are still recorded. */
export async function saveArtifacts(store: StoreClient, source: string, name: string): Promise<void> {
  if (!existsSync(source)) throw new Error(`${source} does not exist.`);
  const root = realPath(source);
  const found = filesIn(root, { name, file: root });
  const waiting = found.slice(0, MAX_ARTIFACTS);
  const uploaded: { name: string; digest: string }[] = [];
  const failures: string[] = [];
  if (found.length > MAX_ARTIFACTS) failures.push(`A build may have ${MAX_ARTIFACTS}; pack them into an archive.`);
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      try {
        uploaded.push({ name: next.name, digest: await store.uploadArtifact(next.file) });
      } catch (error) {
        failures.push(`${next.name}: ${(error as Error).message}`);
        if (failures.length >= UPLOADS_AT_ONCE) waiting.length = 0;
      }
    }
  };
  await Promise.all(Array.from({ length: UPLOADS_AT_ONCE }, work));
  if (uploaded.length > 0) {
    await store.recordArtifacts(uploaded);
    printLines([`Saved ${uploaded.length} ${uploaded.length === 1 ? 'artifact' : 'artifacts'}.`]);
  }
  if (failures.length > 0)
    throw new Error(`${found.length - uploaded.length} of ${found.length} artifacts were not saved. ${failures[0]}`);
}

function filesIn(root: string, { name, file }: Found): Found[] {
  const skip = (reason: string): Found[] => {
    printLines([`Skipped ${JSON.stringify(name)}: ${reason}.`]);
    return [];
  };
  const real = realPath(file);
  if (!existsSync(real)) return skip('it is a broken link, or its name is not UTF-8');
  if (within(root, real) === undefined) return skip('it is a link to a place outside the folder');
  const stats = statSync(real);
  if (stats.isDirectory()) {
    if (real !== file) return skip('it is a link to a folder');
    return readdirSync(file).flatMap((child) =>
      filesIn(root, { name: name ? `${name}/${child}` : child, file: path.join(file, child) }),
    );
  }
  if (!stats.isFile()) return skip('it is not a regular file');
  return isArtifactName(name) ? [{ name, file }] : skip(`a name must be ${ARTIFACT_NAME_RULE}`);
}
