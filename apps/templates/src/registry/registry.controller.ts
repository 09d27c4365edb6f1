import { Controller } from '@nestjs/common';
import { qualifiedName } from '@pawl/config-schema';
import {
  directionOf,
  found,
  type OfTemplate,
  pageOf,
  registryApi as api,
  type ResponseOf,
  type TemplateKind,
  templatesCalls,
  type TemplateSummary,
  type VersionSummary,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Answers, Handles, type Input } from '@pawl/service-kit';
import { Lifecycle } from '../lifecycle/lifecycle';
import { noSuchTemplate, titled } from '../lifecycle/wording';
import { Usage } from '../usage/usage';
import { type ListQuery, matching, pageOfRows } from './listing';
import { presentTag } from './present-tag';
import { Registry } from './registry';
import {
  tagChangesTable,
  type TagRow,
  tagsTable,
  type TemplateRow,
  templatesTable,
  type VersionRow,
  versionsTable,
} from './registry.view';

const targetOf = (params: { kind: TemplateKind; namespace: string; name: string }): OfTemplate => ({
  kind: params.kind,
  name: qualifiedName(params),
});

const summarize = ({ id, bareName, ...row }: TemplateRow): TemplateSummary => ({ ...row, name: bareName });

function summarizeVersion(row: VersionRow, allTags: TagRow[]): VersionSummary {
  const { version, digest, description, trusted, deprecation, createTime, publishedBy } = row;
  const tags = allTags.filter((each) => each.version === version).map(({ tag }) => tag);
  return { version, digest, description, tags, trusted, deprecation, createTime, publishedBy };
}

@Controller()
export class RegistryController {
  constructor(
    private readonly database: Database,
    private readonly registry: Registry,
    private readonly lifecycle: Lifecycle,
    private readonly usage: Usage,
  ) {}

  @Handles(api.list)
  async list({ query }: Input<typeof api.list>): Promise<ResponseOf<typeof api.list>> {
    const templates = this.database.table(templatesTable);
    const where = { kind: query.kind, bareName: query.name, ...matching(query) };
    // Each kind counts its ids apart, so they say nothing about the order of both together.
    const sortBy = query.sortBy === 'id' ? 'createTime' : query.sortBy;
    const rows = await pageOfRows(templates, where, { ...query, sortBy });
    return { count: await templates.count(where), rows: rows.map(summarize) };
  }

  @Handles(api.get)
  async get({ params }: Input<typeof api.get>): Promise<ResponseOf<typeof api.get>> {
    const target = targetOf(params);
    return { ...summarize(await this.existing(target)), tags: (await this.tagsOf(target)).map(presentTag) };
  }

  @Handles(api.versions)
  versions({ params, query }: Input<typeof api.versions>): Promise<VersionSummary[]> {
    return this.versionsOf(targetOf(params), query);
  }

  @Handles(api.metrics)
  async metrics({ params, query }: Input<typeof api.metrics>): Promise<ResponseOf<typeof api.metrics>> {
    const target = targetOf(params);
    return this.usage.withMetrics(target, await this.versionsOf(target, query), query);
  }

  @Handles(api.version)
  async version({ params }: Input<typeof api.version>): Promise<ResponseOf<typeof api.version>> {
    const target = targetOf(params);
    const row = await this.resolved(target, params.versionOrTag);
    return { ...summarizeVersion(row, await this.tagsOf(target)), content: await this.registry.content(row) };
  }

  @Handles(api.history)
  async history({ params, query }: Input<typeof api.history>): Promise<ResponseOf<typeof api.history>> {
    const target = targetOf(params);
    const changes = this.database.table(tagChangesTable);
    if (!(await changes.findOne(target))) await this.existing(target);
    const where = { ...target, tag: query.tag };
    const rows = await changes.find({ where, orderBy: { sequence: directionOf(query) }, ...pageOf(query) });
    return rows.map(({ tag, from, to, time, actor }) => ({ tag, from, to, time, actor }));
  }

  @Handles(api.usage)
  async usedBy({ caller, params, query }: Input<typeof api.usage>): Promise<ResponseOf<typeof api.usage>> {
    const target = targetOf(params);
    await this.existing(target);
    const version = query.version === undefined ? undefined : (await this.resolved(target, query.version)).version;
    return this.usage.users(caller, target, version);
  }

  @Handles(api.moveTagSafely)
  async moveTagSafely({
    caller,
    params,
    body,
  }: Input<typeof api.moveTagSafely>): Promise<ResponseOf<typeof api.moveTagSafely>> {
    const move = { tag: params.tag, to: body.version, expected: body.from };
    const { row, impact } = await this.lifecycle.tagSafely(caller, targetOf(params), move);
    return { tag: presentTag(row), impact };
  }

  @Handles(api.deprecate)
  deprecate({ caller, params, body }: Input<typeof api.deprecate>): Promise<void> {
    return this.lifecycle.deprecate(caller, targetOf(params), body.version, body.message);
  }

  @Handles(api.undeprecate)
  undeprecate({ caller, params, query }: Input<typeof api.undeprecate>): Promise<void> {
    return this.lifecycle.deprecate(caller, targetOf(params), query.version);
  }

  @Handles(api.transfer)
  transfer({ caller, params, body }: Input<typeof api.transfer>): Promise<void> {
    return this.lifecycle.transfer(caller, targetOf(params), body.pipelineId);
  }

  @Answers(templatesCalls.nextVersion)
  async nextVersion({ kind, name, requested }: OfTemplate & { requested: string }): Promise<{ version: string }> {
    return { version: await this.lifecycle.nextVersion({ kind, name }, requested) };
  }

  private async existing(target: OfTemplate): Promise<TemplateRow> {
    const row = await this.registry.template(target);
    if (!row) throw noSuchTemplate(target);
    return row;
  }

  private async resolved(target: OfTemplate, reference: string): Promise<VersionRow> {
    return found(await this.registry.version(target, reference), `${titled(target)}@${reference} does not exist`);
  }

  private async versionsOf(target: OfTemplate, query: ListQuery): Promise<VersionSummary[]> {
    await this.existing(target);
    const rows = await pageOfRows(this.database.table(versionsTable), target, { ...query, sortBy: 'version' });
    const tags = await this.tagsOf(target);
    return rows.map((row) => summarizeVersion(row, tags));
  }

  private tagsOf(target: OfTemplate): Promise<TagRow[]> {
    return this.database.table(tagsTable).find({ where: target, orderBy: { tag: 'asc' } });
  }
}
