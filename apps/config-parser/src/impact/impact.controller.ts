import { Controller } from '@nestjs/common';
import {
  compileJobTemplate,
  compilePipelineTemplate,
  type RecordedSource,
  type PublishedTemplate,
  type TemplateCatalog,
  templateValidatorAnswer,
} from '@pawl/config-compiler';
import { qualifiedName } from '@pawl/config-schema';
import {
  badRequest,
  found,
  type Impact,
  impactApi as api,
  impactCalls,
  type ImpactReport,
  IMPACTS,
  type OfTemplate,
  type Principal,
  type ResponseOf,
  type TagMove,
  templatesCalls,
  workflowCalls,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { digestOf, Documents, Inbox } from '@pawl/event-store';
import { Answers, Handles, type Input, Peers } from '@pawl/service-kit';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Catalog } from '../catalog/catalog';
import { assess, type Assessment, type Change } from './assess';
import { consumersTable } from './consumers.view';
import { templateDifferences } from './differences';

async function published(catalog: TemplateCatalog, target: OfTemplate, reference: string): Promise<PublishedTemplate> {
  const { kind, name } = target;
  return found(await catalog.resolve(kind, name, reference), `Template ${name}@${reference} does not exist`);
}

@Controller()
export class ImpactController {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
    private readonly inbox: Inbox,
    private readonly peers: Peers,
    private readonly catalog: Catalog,
  ) {}

  @Handles(api.preview)
  async preview({
    caller,
    params,
    body: { tag, version, yaml = '' },
  }: Input<typeof api.preview>): Promise<ImpactReport> {
    const target = { kind: params.kind, name: qualifiedName(params) };
    if (version !== undefined) return this.previewTagMove({ ...target, caller, tag, version });
    const catalog = this.catalog.current();
    const to = await this.asIfPublished(catalog, target, yaml);
    return this.report(caller, catalog, { ...target, tag, to, publishes: true });
  }

  @Answers(impactCalls.previewTagMove)
  async previewTagMove({ caller, version, ...move }: TagMove): Promise<ImpactReport> {
    const catalog = this.catalog.current();
    return this.report(caller, catalog, { ...move, to: await published(catalog, move, version), publishes: false });
  }

  @Handles(api.differences)
  async differences({ params, query }: Input<typeof api.differences>): Promise<ResponseOf<typeof api.differences>> {
    const target = { kind: params.kind, name: qualifiedName(params) };
    const catalog = this.catalog.current();
    const from = await published(catalog, target, query.from);
    const to = await published(catalog, target, query.to);
    return { from: from.version, to: to.version, differences: templateDifferences(from.content, to.content) };
  }

  private async asIfPublished(catalog: TemplateCatalog, target: OfTemplate, yaml: string): Promise<PublishedTemplate> {
    const compile = target.kind === 'job' ? compileJobTemplate : compilePipelineTemplate;
    const compilation = await compile({ name: 'sd-template.yaml', content: yaml }, catalog);
    const content = compilation.template;
    if (!content) {
      const { errors } = templateValidatorAnswer(compilation);
      throw badRequest(`"yaml" is not a valid ${target.kind} template. ${errors[0]?.message}`, errors);
    }
    const name = qualifiedName(content);
    if (name !== target.name) throw badRequest(`"yaml" defines ${name}, not ${target.name}`);
    const { version } = await this.peers.call(templatesCalls.nextVersion, { ...target, requested: content.version });
    return { name, version, digest: digestOf(content), content };
  }

  private async report(caller: Principal, catalog: TemplateCatalog, change: Change): Promise<ImpactReport> {
    const from = await catalog.resolve(change.kind, change.name, change.tag);
    const affected = await this.affected(catalog, change);
    const pipelineIds = affected.map(({ id }) => id);
    const readable = await this.peers.call(workflowCalls.readablePipelines, { caller, pipelineIds });
    const names = new Map(readable.map(({ id, name }) => [id, name]));
    const having = (impact: Impact): typeof affected => affected.filter((each) => each.impact === impact);
    const pipelines = IMPACTS.flatMap(having).flatMap((each) => {
      const name = names.get(each.id);
      return name === undefined ? [] : [{ ...each, name }];
    });
    return {
      tag: change.tag,
      from: from?.version,
      to: change.to.version,
      counts: Object.fromEntries(IMPACTS.map((impact) => [impact, having(impact).length])) as Record<Impact, number>,
      pipelines,
      withheld: affected.length - pipelines.length,
    };
  }

  private async affected(
    catalog: TemplateCatalog,
    change: Change,
  ): Promise<(Assessment & { id: number; sha: string })[]> {
    await this.inbox.catchUp('workflow');
    // A pipeline template may have come to use a job template since its pipelines were last compiled.
    const indirect = change.kind === 'job' ? [{ kind: 'pipeline' } as const] : [];
    const where = { $or: [{ kind: change.kind, name: change.name }, ...indirect] };
    const rows = await this.database.table(consumersTable).find({ where, orderBy: { pipelineId: 'asc' } });
    const consumers = new Map(rows.map((row) => [row.pipelineId, row])).values();
    const bySource = new Map<string, Assessment | undefined>();
    const affected = [];
    for (const { pipelineId, sha, source } of consumers) {
      if (!bySource.has(source)) {
        await letOthersRun();
        bySource.set(source, await assess(await this.documents.get<RecordedSource>(source), catalog, change));
      }
      const assessment = bySource.get(source);
      if (assessment) affected.push({ id: pipelineId, sha, ...assessment });
    }
    return affected;
  }
}
