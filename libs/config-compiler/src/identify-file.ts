import { cnbEventKind, type FileKind, isMap, qualifiedName, type SourceFile, YamlFile } from '@pawl/config-schema';
import type { Plan } from '@pawl/contracts';

export interface FileIdentity {
  /** `pipeline` stands for both dialects. */
  kind: FileKind;
  /** What a template says of itself, if that much of it can be read. */
  name?: string;
  version?: string;
}

export function dialectByName(name: string): Plan['dialect'] | undefined {
  if (/(^|[\\/])screwdriver\.ya?ml$/.test(name)) return 'screwdriver';
  return /(^|[\\/.])cnb\.ya?ml$/.test(name) ? 'cnb' : undefined;
}

export function looksLikeCnb({ value, text }: YamlFile): boolean {
  // Screwdriver's parser knows no `!reference`.
  if (!isMap(value))
    return (
      /!reference\s*\[|^["']?\$["']?:|^ +(push|pull_request|tag_push):\s*\n\s*- /m.test(text) && !/^jobs:/m.test(text)
    );
  if (['jobs', 'shared', 'template', 'config', 'on'].some((key) => key in value)) return false;
  return (
    Array.isArray(value['include']) ||
    Object.values(value).some((events) => isMap(events) && Object.keys(events).some((event) => cnbEventKind(event)))
  );
}

/** Tells what a file is meant to be, also if it is broken. */
export function identifyFile(source: SourceFile): FileIdentity {
  const baseName = source.name.split(/[\\/]/).at(-1) ?? '';
  if (dialectByName(baseName)) return { kind: 'pipeline' };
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
