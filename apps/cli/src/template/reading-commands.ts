import { impactApi, registryApi, type TemplateKind } from '@pawl/contracts';
import type { Command } from 'commander';
import { stringify } from 'yaml';
import { asOfOption, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';
import { describeDifferences } from './describe-impact';
import { commandOnTemplate, kindOption, type TemplateOptions } from './template-argument';
import { fullName } from './template-client';

interface AtTime extends TemplateOptions {
  asOf?: string;
}

const firstLine = (text = ''): string => text.trim().split('\n')[0] ?? '';
const deprecated = (message?: string): string => (message ? `deprecated: ${firstLine(message)}` : '');

function addList(parent: Command): void {
  parent
    .command('list')
    .description('List the templates')
    .argument('[search]', 'text in a name or a description')
    .option('--namespace <namespace>', 'only this namespace')
    .addOption(kindOption('only this kind'))
    .addOption(asOfOption())
    .addOption(jsonOption())
    .action(async (search: string | undefined, options: AtTime & { namespace?: string; kind?: TemplateKind }) => {
      const { namespace, kind, asOf } = options;
      const query = { search, namespace, kind, asOf, sortBy: 'name', sort: 'ascending' } as const;
      const { rows } = await connect().call(registryApi.list, { query });
      const lines = rows.map((row) => [
        fullName(row),
        row.kind,
        row.latestVersion,
        row.pipelineId,
        row.trustedSinceVersion,
        deprecated(row.deprecation) || firstLine(row.description),
      ]);
      const heading = ['TEMPLATE', 'KIND', 'LATEST', 'OWNER', 'TRUSTED SINCE', 'DESCRIPTION'];
      print(options, rows, rows.length > 0 ? table([heading, ...lines]) : 'There are no such templates.');
    });
}

export function addReadingCommands(parent: Command): void {
  addList(parent);

  commandOnTemplate<AtTime>(
    parent,
    'show <name[@version]>',
    'Show a template with its tags, or the content of a version or tag',
    async ({ client, template, reference }, options) => {
      const at = { query: { asOf: options.asOf } };
      const shown = reference
        ? await client.api.call(registryApi.version, { ...at, params: { ...template, versionOrTag: reference } })
        : await client.api
            .call(registryApi.get, { ...at, params: template })
            .then((found) => ({ ...found, tags: Object.fromEntries(found.tags.map((t) => [t.tag, t.version])) }));
      print(options, shown, stringify(shown, { lineWidth: 0 }).trimEnd());
    },
  ).addOption(asOfOption());

  commandOnTemplate(
    parent,
    'versions <name>',
    "List a template's versions, and how much each is used",
    async ({ client, template }, options) => {
      const versions = await client.api.call(registryApi.metrics, { params: template });
      const lines = versions.map(({ version, tags, metrics, createTime, digest, deprecation }) => [
        version,
        tags.join(', '),
        metrics.pipelines.count,
        metrics.builds.count,
        createTime,
        digest.slice(0, 19),
        deprecated(deprecation),
      ]);
      print(
        options,
        versions,
        table([['VERSION', 'TAGS', 'PIPELINES', 'BUILDS', 'PUBLISHED', 'DIGEST', ''], ...lines]),
      );
    },
  );

  commandOnTemplate<AtTime & { tag?: string }>(
    parent,
    'history <name>',
    "List the changes of a template's tags, the newest first",
    async ({ client, template }, options) => {
      const query = { tag: options.tag, asOf: options.asOf };
      const changes = await client.api.call(registryApi.history, { params: template, query });
      const lines = changes.map(({ time, tag, from = '(new)', to = '(removed)', actor }) => [
        time,
        tag,
        from,
        to,
        actor,
      ]);
      print(options, changes, table([['TIME', 'TAG', 'FROM', 'TO', 'BY'], ...lines]));
    },
  )
    .option('--tag <tag>', 'only this tag')
    .addOption(asOfOption());

  commandOnTemplate(
    parent,
    'usage <name[@version]>',
    'List the pipelines that use a template',
    async ({ client, template, reference }, options) => {
      const usage = await client.api.call(registryApi.usage, { params: template, query: { version: reference } });
      const lines = usage.pipelines.map((use) => [use.id, use.name, use.requested, use.version, use.jobs.join(', ')]);
      const withheld = usage.withheld > 0 ? `\n${usage.withheld} more that you may not read` : '';
      print(options, usage, `${table([['PIPELINE', 'NAME', 'ASKS FOR', 'HAS', 'JOBS'], ...lines])}${withheld}`);
    },
  );

  commandOnTemplate<TemplateOptions & { from: string; to: string }>(
    parent,
    'diff <name>',
    'Compare two versions of a template',
    async ({ client, template }, { from, to, json }) => {
      const diff = await client.api.call(impactApi.differences, { params: template, query: { from, to } });
      const lines = diff.differences.length > 0 ? describeDifferences(diff.differences) : ['no differences'];
      print({ json }, diff, [`${fullName(template)}: ${diff.from} -> ${diff.to}`, ...lines].join('\n'));
    },
  )
    .requiredOption('--from <version>', 'a version or a tag')
    .requiredOption('--to <version>', 'a version or a tag');
}
