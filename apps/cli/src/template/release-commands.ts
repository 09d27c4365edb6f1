import { type Diagnostic, formatDiagnostic } from '@pawl/config-schema';
import { ApiError, impactApi, type ImpactReport, registryApi, type TemplateKind } from '@pawl/contracts';
import { type Command, Option } from 'commander';
import { jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print } from '../support/output';
import { readSource } from '../support/read-source';
import { UsageError } from '../support/run-program';
import { describeImpact } from './describe-impact';
import { commandOnTemplate, kindOption, type NamedTemplate, type TemplateOptions } from './template-argument';
import { fullName, TemplateClient } from './template-client';
import { kindOfFile, textOf } from './template-file';

interface TagOptions extends TemplateOptions {
  tag: string;
  to: string;
  safe?: boolean;
  from?: string;
}

interface ImpactOptions extends TemplateOptions {
  tag: string;
  to?: string;
  file?: string;
}

async function readTemplate(file: string, kind?: TemplateKind): Promise<{ kind: TemplateKind; yaml: string }> {
  const source = await readSource(file);
  return { kind: kind ?? kindOfFile(source), yaml: textOf(source) };
}

/** Gives false, having printed why, if the server finds the file invalid. */
async function check(
  client: TemplateClient,
  file: string,
  options: TemplateOptions,
  kind: TemplateKind,
  yaml: string,
): Promise<boolean> {
  const answer = await client.validate(kind, yaml);
  const diagnostics = (answer.diagnostics as Diagnostic[]).map((each) => formatDiagnostic({ ...each, file }));
  if (answer.errors.length === 0) {
    for (const warning of diagnostics) console.error(warning);
    return true;
  }
  print(options, answer, diagnostics.join('\n'));
  process.exitCode = 1;
  return false;
}

async function publish(file: string, options: TemplateOptions & { tag: string[] }): Promise<void> {
  const client = new TemplateClient(connect());
  const { kind, yaml } = await readTemplate(file, options.kind);
  if (!(await check(client, file, options, kind, yaml))) return;
  const published = await client.publish(kind, yaml);
  const { version, digest } = published;
  for (const tag of options.tag) await client.tag(published, tag, version);
  const text = `Published ${fullName(published)}@${version} (${digest}) as ${options.tag.join(', ')}`;
  print(options, { ...published, tags: options.tag }, text);
}

async function tag({ client, template }: NamedTemplate, options: TagOptions): Promise<void> {
  const { tag, to: version, safe, from } = options;
  const moved = `${fullName(template)}@${tag} points at ${version}`;
  if (from !== undefined && !safe) throw new UsageError('--from needs --safe.');
  try {
    if (!safe) return print(options, await client.tag(template, tag, version), moved);
    const body = { version, from: from === 'none' ? null : from };
    const result = await client.api.call(registryApi.moveTagSafely, { params: { ...template, tag }, body });
    print(options, result, `${describeImpact(fullName(template), result.impact)}\n${moved}`);
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const { impact } = (error.data ?? {}) as { impact?: ImpactReport };
    if (impact) print(options, { impact }, describeImpact(fullName(template), impact));
    if (error.message === 'Insufficient scope' && !safe) throw new Error('A person moves a tag only with --safe.');
    throw error;
  }
}

async function impact({ client, template }: NamedTemplate, options: ImpactOptions): Promise<void> {
  const { tag, to: version, file } = options;
  if (version === undefined && file === undefined) throw new UsageError('Give --to VERSION or --file FILE.');
  const { kind = template.kind, yaml } = file === undefined ? {} : await readTemplate(file, options.kind);
  if (file !== undefined && !(await check(client, file, options, kind, yaml ?? ''))) return;
  const report = await client.api.call(impactApi.preview, {
    params: { ...template, kind },
    body: { tag, version, yaml },
  });
  print(options, report, describeImpact(fullName(template), report));
  if (report.counts.broken > 0) process.exitCode = 1;
}

export function addReleaseCommands(parent: Command): void {
  const tags = new Option('--tag <tag>', 'a tag to point at it; may be repeated').default(['latest'], 'latest');
  parent
    .command('publish')
    .description("Publish a version, from a build of the owning pipeline or with that pipeline's token")
    .argument('[file]', 'the template', process.env['SD_TEMPLATE_PATH'] || 'sd-template.yaml')
    .addOption(tags.argParser((each, given: string[]) => (given === tags.defaultValue ? [each] : [...given, each])))
    .addOption(kindOption('by default, it follows from the file'))
    .addOption(jsonOption())
    .action(publish);

  commandOnTemplate(
    parent,
    'impact <name>',
    'Show what a change would do to each pipeline; exits 1 if one would break',
    impact,
  )
    .option('--tag <tag>', 'the tag to move', 'latest')
    .addOption(new Option('--to <version>', 'a published version, a range or another tag').conflicts('file'))
    .option('--file <file>', 'a version that is not published yet');

  commandOnTemplate(parent, 'tag <name>', 'Point a tag at a version', tag)
    .requiredOption('--tag <tag>', 'the tag')
    .requiredOption('--to <version>', 'an exact version')
    .option('--safe', 'refuse if a pipeline would break; admins of the owning pipeline may use this form')
    .option('--from <version>', 'refuse unless the tag still points here; "none" for a new tag');

  commandOnTemplate<TemplateOptions & { tag: string }>(
    parent,
    'untag <name>',
    'Remove a tag',
    async ({ client, template }, options) => {
      await client.untag(template, options.tag);
      print(options, { ...template, tag: options.tag }, `Removed the tag ${fullName(template)}@${options.tag}`);
    },
  ).requiredOption('--tag <tag>', 'the tag');
}
