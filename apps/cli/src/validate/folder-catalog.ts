import { compileJobTemplate, type PublishedTemplate, type TemplateCatalog } from '@pawl/config-compiler';
import { qualifiedName, resolveVersion } from '@pawl/config-schema';
import { hash } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { readSource } from '../support/read-source';

/** The templates in a folder, each as if published at the version that it states. */
export async function folderCatalog(directory: string | undefined): Promise<TemplateCatalog> {
  const templates: PublishedTemplate[] = [];
  const catalog: TemplateCatalog = {
    resolve(_kind, name, versionOrTag) {
      const named = templates.filter((template) => template.name === name);
      const version = resolveVersion(
        versionOrTag === 'latest' ? undefined : versionOrTag,
        named.map((each) => each.version),
        new Map(),
      );
      return Promise.resolve(named.find((template) => template.version === version));
    },
  };
  for (const file of directory === undefined ? [] : await readdir(directory)) {
    const { template } = await compileJobTemplate(await readSource(path.join(directory ?? '', file)), catalog);
    if (!template) continue;
    const version = `${template.version}.0.0`.split('.').slice(0, 3).join('.');
    templates.push({
      name: qualifiedName(template),
      version,
      digest: `sha256:${hash('sha256', JSON.stringify(template))}`,
      content: template,
    });
  }
  return catalog;
}
