import { qualifiedName, splitName } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';
import { readFile } from 'node:fs/promises';
import { textOf } from './template-file';
import { fullName, type TemplateClient, type TemplateName } from './template-client';

export type Flag = 'namespace' | 'name' | 'tag' | 'version';
export type Flags = Record<Exclude<Flag, 'version'>, string> & { version?: string };

/** A command of screwdriver-template-main, with the original's flags and output. */
export interface Operation {
  command: string;
  /** Its name under `sd-template-tool`. */
  operation: string;
  description: string;
  required?: Flag[];
  optional?: Flag[];
  /** Without `text`, it prints JSON whether asked to or not. */
  run(client: TemplateClient, flags: Flags): Promise<{ json: unknown; text?: string }>;
}

async function templateFile(): Promise<string> {
  const name = process.env['SD_TEMPLATE_PATH'] || './sd-template.yaml';
  return textOf({ name, content: await readFile(name) });
}

const named = (kind: TemplateKind, flags: Flags): TemplateName => ({ kind, ...splitName(qualifiedName(flags)) });

async function validate(client: TemplateClient, kind: TemplateKind): ReturnType<Operation['run']> {
  const { errors } = await client.validate(kind, await templateFile());
  const reasons = errors.map(({ message }) => message);
  if (reasons.length > 0) throw new Error(['Template is not valid for the following reasons:', ...reasons].join('\n'));
  return { json: { valid: true }, text: 'Template is valid' };
}

async function publish(client: TemplateClient, kind: TemplateKind, tag: string): ReturnType<TemplateClient['publish']> {
  const published = await client.publish(kind, await templateFile());
  await client.tag(published, tag, published.version);
  return published;
}

async function moveTag(client: TemplateClient, kind: TemplateKind, flags: Flags): Promise<string> {
  const version = flags.version ?? (await client.lastPublished(named(kind, flags)));
  return (await client.tag(named(kind, flags), flags.tag, version)).version;
}

async function versionOfTag(client: TemplateClient, kind: TemplateKind, flags: Flags): ReturnType<Operation['run']> {
  const { version } = await client.version(named(kind, flags), flags.tag);
  return { json: { version }, text: version };
}

const jobOperations: Operation[] = [
  {
    command: 'template-validate',
    operation: 'validate',
    description: 'Validate the job template in SD_TEMPLATE_PATH, by default ./sd-template.yaml',
    run: (client) => validate(client, 'job'),
  },
  {
    command: 'template-publish',
    operation: 'publish',
    description: 'Publish the job template in SD_TEMPLATE_PATH and tag it, by default as latest',
    optional: ['tag'],
    async run(client, { tag = 'latest' }) {
      const published = await publish(client, 'job', tag);
      const [name, { version }] = [fullName(published), published];
      const text = `Template ${name}@${version} was successfully published and tagged as ${tag}`;
      return { json: { name, tag, version }, text };
    },
  },
  {
    command: 'template-tag',
    operation: 'tag',
    description: 'Tag a version of a job template, by default the one published last',
    required: ['name', 'tag'],
    optional: ['version'],
    async run(client, flags) {
      const [{ name, tag }, version] = [flags, await moveTag(client, 'job', flags)];
      return { json: { name, tag, version }, text: `Template ${name}@${version} was successfully tagged as ${tag}` };
    },
  },
  {
    command: 'template-get-version-from-tag',
    operation: 'get_version_from_tag',
    description: "Print the version that a job template's tag points at",
    required: ['name', 'tag'],
    run: (client, flags) => versionOfTag(client, 'job', flags),
  },
  {
    command: 'template-remove-tag',
    operation: 'remove_tag',
    description: "Remove a job template's tag",
    required: ['name', 'tag'],
    async run(client, flags) {
      const { name, tag } = flags;
      await client.untag(named('job', flags), tag);
      return { json: { name, tag }, text: `Tag ${tag} was successfully removed from ${name}` };
    },
  },
  {
    command: 'template-remove-version',
    operation: 'remove_version',
    description: 'Remove a version of a job template, with its tags',
    required: ['name', 'version'],
    async run(client, flags) {
      const { name, version = '' } = flags;
      await client.removeVersion(named('job', flags), version);
      return { json: { name, version }, text: `Version ${version} was successfully removed from ${name}` };
    },
  },
  {
    command: 'template-remove',
    operation: 'remove_template',
    description: 'Remove a job template with all its versions and tags',
    required: ['name'],
    async run(client, flags) {
      await client.remove(named('job', flags));
      return { json: { name: flags.name }, text: `Template ${flags.name} was successfully removed` };
    },
  },
];

const pipelineOperations: Operation[] = [
  {
    command: 'pipeline-template-validate',
    operation: 'validate_pipeline_template',
    description: 'Validate the pipeline template in SD_TEMPLATE_PATH, by default ./sd-template.yaml',
    run: (client) => validate(client, 'pipeline'),
  },
  {
    command: 'pipeline-template-publish',
    operation: 'publish_pipeline_template',
    description: 'Publish the pipeline template in SD_TEMPLATE_PATH and tag it, by default as latest',
    optional: ['tag'],
    async run(client, { tag = 'latest' }) {
      const { namespace, name, version } = await publish(client, 'pipeline', tag);
      const text = `Pipeline template ${name}@${version} was successfully published and tagged as ${tag}`;
      return { json: { namespace, name, tag, version }, text };
    },
  },
  {
    command: 'pipeline-template-tag',
    operation: 'tag_pipeline_template',
    description: 'Tag a version of a pipeline template, by default the one published last',
    required: ['namespace', 'name', 'tag'],
    optional: ['version'],
    async run(client, flags) {
      const { namespace, name, tag } = flags;
      return { json: { namespace, name, tag, version: await moveTag(client, 'pipeline', flags) } };
    },
  },
  {
    command: 'pipeline-template-get',
    operation: 'get_pipeline_template',
    description: 'Print a pipeline template; --tag also takes a version',
    required: ['namespace', 'name', 'tag'],
    run: async (client, flags) => ({ json: await client.version(named('pipeline', flags), flags.tag) }),
  },
  {
    command: 'pipeline-template-get-version-from-tag',
    operation: 'get_version_from_pipeline_template_tag',
    description: "Print the version that a pipeline template's tag points at",
    required: ['namespace', 'name', 'tag'],
    run: (client, flags) => versionOfTag(client, 'pipeline', flags),
  },
  {
    command: 'pipeline-template-remove-tag',
    operation: 'remove_pipeline_template_tag',
    description: "Remove a pipeline template's tag",
    required: ['namespace', 'name', 'tag'],
    async run(client, flags) {
      const { namespace, name, tag } = flags;
      await client.untag(named('pipeline', flags), tag);
      return { json: { namespace, name, tag } };
    },
  },
  {
    command: 'pipeline-template-remove-version',
    operation: 'remove_pipeline_template_version',
    description: 'Remove a version of a pipeline template, with its tags',
    required: ['namespace', 'name', 'version'],
    async run(client, flags) {
      const { namespace, name, version = '' } = flags;
      await client.removeVersion(named('pipeline', flags), version);
      return { json: { namespace, name, version } };
    },
  },
  {
    command: 'pipeline-template-remove',
    operation: 'remove_pipeline_template',
    description: 'Remove a pipeline template with all its versions and tags',
    required: ['namespace', 'name'],
    async run(client, flags) {
      await client.remove(named('pipeline', flags));
      return { json: { namespace: flags.namespace, name: flags.name } };
    },
  },
];

export const operations = [...jobOperations, ...pipelineOperations];
