import { type FileKind, isMap, qualifiedName, type SourceFile, YamlFile } from '@pawl/config-schema';

export interface FileIdentity {
  kind: FileKind;
  /** What a template says of itself, if that much of it can be read. */
  name?: string;
  version?: string;
}

/** Tells what a file is meant to be, also if it is broken. */
export function identifyFile(source: SourceFile): FileIdentity {
  const baseName = source.name.split(/[\\/]/).at(-1) ?? '';
  if (/^screwdriver\.ya?ml$/.test(baseName)) return { kind: 'pipeline' };
  const file = new YamlFile(source);
  const { value } = file;
  if (!isMap(value)) {
    const isTemplate = baseName.includes('sd-template') || /^maintainer\s*:/m.test(file.text);
    if (!isTemplate) return { kind: 'pipeline' };
    return { kind: /^\s+jobs\s*:/m.test(file.text) ? 'pipeline-template' : 'job-template' };
  }
  const { config, name, namespace, version } = value;
  const marks = ['config', 'name', 'maintainer'].filter((key) => key in value).length;
  if ('jobs' in value || marks < (baseName.includes('sd-template') ? 0 : 2)) return { kind: 'pipeline' };
  return {
    kind: isMap(config) && ('jobs' in config || 'shared' in config) ? 'pipeline-template' : 'job-template',
    name:
      typeof name === 'string'
        ? qualifiedName({ name, namespace: typeof namespace === 'string' ? namespace : undefined })
        : undefined,
    version: typeof version === 'string' ? version : undefined,
  };
}
