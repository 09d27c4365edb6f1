import { type FileIdentity, identifyFile } from '@pawl/config-compiler';
import { isMap, LIMITS, type SourceFile, YamlFile } from '@pawl/config-schema';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { readSource } from '../support/read-source';
import { UsageError } from '../support/run-program';

export const TAGS_FILE = 'tags.json';
const DEEPEST_FOLDER = 3;

export interface TemplateFile extends FileIdentity {
  source: SourceFile;
}

/** Finds templates by their content: among all files of the folder, and the YAML files of the folders below it. */
export async function findTemplateFiles(directory: string, depth = 0): Promise<TemplateFile[]> {
  const names = await readdir(directory).catch((error: NodeJS.ErrnoException) => {
    if (depth > 0) return [];
    throw new UsageError(
      `${directory} cannot be read: ${error.code === 'ENOENT' ? 'it does not exist' : 'it is not a readable folder'}.`,
    );
  });
  const found: TemplateFile[] = [];
  for (const name of names.sort()) {
    if (name.startsWith('.') || name === 'node_modules' || name === TAGS_FILE) continue;
    const file = path.join(directory, name);
    const isYaml = /\.ya?ml$/i.test(name);
    const status = await stat(file).catch(() => undefined);
    if (status?.isDirectory() && depth < DEEPEST_FOLDER) found.push(...(await findTemplateFiles(file, depth + 1)));
    if (!status?.isFile() || (!isYaml && (depth > 0 || status.size > LIMITS.fileBytes))) continue;
    const source = await readSource(file);
    const identity = identifyFile(source);
    // A README that quotes a template is not one.
    if (identity.kind.endsWith('template') && (isYaml || identity.version)) found.push({ ...identity, source });
  }
  return found;
}

/** `{"namespace/name": {"stable": "1.2.3"}}`. */
export async function readTags(directory: string): Promise<Map<string, Map<string, string>>> {
  const file = path.join(directory, TAGS_FILE);
  if (!(await stat(file).catch(() => undefined))) return new Map();
  const { value } = new YamlFile(await readSource(file));
  const isTags = (tags: unknown): boolean =>
    isMap(tags) && Object.values(tags).every((each) => typeof each === 'string');
  if (!isMap(value) || !Object.values(value).every(isTags))
    throw new UsageError(`${file} must look like {"namespace/name": {"stable": "1.2.3"}}.`);
  return new Map(
    Object.entries(value as Record<string, Record<string, string>>).map(([name, tags]) => [
      name.includes('/') ? name : `default/${name}`,
      new Map(Object.entries(tags)),
    ]),
  );
}
