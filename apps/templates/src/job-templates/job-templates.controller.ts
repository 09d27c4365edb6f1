import { Controller } from '@nestjs/common';
import { qualifiedName } from '@pawl/config-schema';
import {
  directionOf,
  found,
  jobTemplateApi as api,
  type JobTemplateResource,
  type OfTemplate,
  pageOf,
  type ResponseOf,
  type TagResource,
  type UsingPipeline,
} from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { Handles, type Input, setLocation } from '@pawl/service-kit';
import { Lifecycle } from '../lifecycle/lifecycle';
import { listRows, type ListQuery, matching, pageOfRows } from '../registry/listing';
import { presentTag } from '../registry/present-tag';
import { Registry } from '../registry/registry';
import { tagsTable, type VersionRow, versionsTable } from '../registry/registry.view';
import { Usage } from '../usage/usage';

const kind = 'job';
const MISSING = 'Template does not exist';
const DISTINCT_COLUMNS: Record<string, keyof VersionRow> = { name: 'bareName' };

const targetOf = (params: { name: string }): OfTemplate => ({ kind, name: qualifiedName(params) });

/** Screwdriver's routes that publish and read job templates. */
@Controller()
export class JobTemplatesController {
  constructor(
    private readonly database: Database,
    private readonly registry: Registry,
    private readonly lifecycle: Lifecycle,
    private readonly usage: Usage,
  ) {}

  @Handles(api.publish)
  async publish({ caller, body, reply }: Input<typeof api.publish>): Promise<JobTemplateResource> {
    const row = await this.lifecycle.publish(caller, kind, body.yaml);
    setLocation(reply, row.id);
    return this.present(row);
  }

  @Handles(api.list)
  list({ query }: Input<typeof api.list>): Promise<ResponseOf<typeof api.list>> {
    const where = { kind, latest: query.compact || undefined, ...matching(query) } as const;
    if (query.distinct) return this.distinct(query.distinct, where, query);
    return listRows(this.database.table(versionsTable), where, query, async (row) => {
      const resource = await this.present(row);
      return query.compact ? { ...resource, config: undefined } : resource;
    });
  }

  @Handles(api.byId)
  async byId({ params }: Input<typeof api.byId>): Promise<JobTemplateResource> {
    return this.present(found(await this.registry.versionById(kind, params.id), MISSING));
  }

  @Handles(api.versions)
  async versions({ params, query }: Input<typeof api.versions>): Promise<ResponseOf<typeof api.versions>> {
    const target = targetOf(params);
    found(await this.registry.version(target), MISSING);
    return listRows(this.database.table(versionsTable), target, query, (row) => this.present(row));
  }

  @Handles(api.get)
  async get({ params }: Input<typeof api.get>): Promise<JobTemplateResource> {
    return this.present(await this.resolved(params));
  }

  @Handles(api.tags)
  async tags({ params, query }: Input<typeof api.tags>): Promise<TagResource[]> {
    return (await pageOfRows(this.database.table(tagsTable), targetOf(params), query)).map(presentTag);
  }

  @Handles(api.metrics)
  async metrics({ params, query }: Input<typeof api.metrics>): Promise<ResponseOf<typeof api.metrics>> {
    const target = targetOf(params);
    found(await this.registry.version(target), MISSING);
    const rows = await pageOfRows(this.database.table(versionsTable), target, query);
    return this.usage.withMetrics(target, await Promise.all(rows.map((row) => this.present(row))), query);
  }

  @Handles(api.usage)
  async usedBy({ caller, params }: Input<typeof api.usage>): Promise<UsingPipeline[]> {
    return this.usage.pipelines(caller, await this.resolved(params));
  }

  private async resolved(params: { name: string; versionOrTag: string }): Promise<VersionRow> {
    const { name, versionOrTag } = params;
    const row = await this.registry.version(targetOf(params), versionOrTag);
    return found(row, `Template ${name}@${versionOrTag} does not exist`);
  }

  /** The values of one field, in their own order. */
  private async distinct(
    field: string,
    where: Where<VersionRow>,
    query: ListQuery,
  ): Promise<ResponseOf<typeof api.list>> {
    const column = DISTINCT_COLUMNS[field] ?? (field as keyof VersionRow);
    const orderBy = { [column === 'version' ? 'rank' : column]: directionOf(query) };
    const all = await this.database.table(versionsTable).find({ where, orderBy });
    const values = [...new Set(all.map((row) => row[column]))];
    const { offset = 0, limit = values.length } = pageOf(query);
    const rows = values.slice(offset, offset + limit).map((value) => ({ [field]: value }));
    return query.getCount ? { count: values.length, rows } : rows;
  }

  private async present(row: VersionRow): Promise<JobTemplateResource> {
    const { id, namespace, version, description, maintainer, pipelineId, createTime, trusted, latest } = row;
    return {
      id,
      labels: [],
      ...(await this.registry.content(row)),
      namespace,
      name: row.bareName,
      version,
      description,
      maintainer,
      pipelineId,
      createTime,
      trusted,
      latest,
      digest: row.digest,
      deprecation: row.deprecation,
    };
  }
}
