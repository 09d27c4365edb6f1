import { Controller } from '@nestjs/common';
import { compilePipelineTemplate, templateValidatorAnswer } from '@pawl/config-compiler';
import { qualifiedName } from '@pawl/config-schema';
import {
  found,
  type NamedPipelineTemplateVersion,
  type OfTemplate,
  pipelineTemplateApi as api,
  type PipelineTemplateResource,
  type PipelineTemplateVersionResource,
  type ResponseOf,
  unlessUnreadable,
  type UsingPipeline,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Handles, type Input, setLocation } from '@pawl/service-kit';
import { Lifecycle, TEMPLATE_FILE } from '../lifecycle/lifecycle';
import { listRows, matching, pageOfRows } from '../registry/listing';
import { presentTag } from '../registry/present-tag';
import { Registry } from '../registry/registry';
import { tagsTable, type TemplateRow, templatesTable, type VersionRow, versionsTable } from '../registry/registry.view';
import { Usage } from '../usage/usage';

const kind = 'pipeline';
const MISSING = 'Pipeline Template does not exist';

interface Named {
  namespace?: string;
  name: string;
}

const targetOf = (params: Named): OfTemplate => ({ kind, name: qualifiedName(params) });

function presentTemplate({ kind: _kind, bareName, deprecation, ...row }: TemplateRow): PipelineTemplateResource {
  return { ...row, name: bareName, templateType: 'PIPELINE' };
}

/** Screwdriver's routes that publish and read pipeline templates. */
@Controller()
export class PipelineTemplatesController {
  constructor(
    private readonly database: Database,
    private readonly registry: Registry,
    private readonly lifecycle: Lifecycle,
    private readonly usage: Usage,
  ) {}

  @Handles(api.validate)
  async validate({ body }: Input<typeof api.validate>): Promise<ResponseOf<typeof api.validate>> {
    const compilation = await compilePipelineTemplate({ name: TEMPLATE_FILE, content: body.yaml }, this.registry);
    return { valid: compilation.template !== undefined, ...unlessUnreadable(templateValidatorAnswer(compilation)) };
  }

  @Handles(api.publish)
  async publish({ caller, body, reply }: Input<typeof api.publish>): Promise<NamedPipelineTemplateVersion> {
    const row = await this.lifecycle.publish(caller, kind, body.yaml);
    setLocation(reply, row.id);
    return this.presentNamed(row);
  }

  @Handles(api.list)
  list({ query }: Input<typeof api.list>): Promise<ResponseOf<typeof api.list>> {
    return listRows(this.database.table(templatesTable), { kind, ...matching(query) }, query, presentTemplate);
  }

  @Handles(api.byId)
  async byId({ params: { id } }: Input<typeof api.byId>): Promise<PipelineTemplateResource> {
    return presentTemplate(found(await this.database.table(templatesTable).findOne({ kind, id }), MISSING));
  }

  @Handles(api.byName)
  async byName({ params }: Input<typeof api.byName>): Promise<ResponseOf<typeof api.byName>> {
    // The design note has a second route of this shape, whose first segment is the whole name.
    if (params.namespace.includes('/'))
      return [await this.presentNamed(await this.resolved({ name: params.namespace, versionOrTag: params.name }))];
    return presentTemplate(found(await this.registry.template(targetOf(params)), MISSING));
  }

  @Handles(api.versions)
  async versions({ params, query }: Input<typeof api.versions>): Promise<ResponseOf<typeof api.versions>> {
    const target = await this.existing(params);
    return listRows(this.database.table(versionsTable), target, query, (row) => this.present(row));
  }

  @Handles(api.get)
  async get({ params }: Input<typeof api.get>): Promise<NamedPipelineTemplateVersion> {
    return this.presentNamed(await this.resolved(params));
  }

  @Handles(api.getAsList)
  async getAsList({ params }: Input<typeof api.getAsList>): Promise<NamedPipelineTemplateVersion[]> {
    return [await this.presentNamed(await this.resolved(params))];
  }

  @Handles(api.tags)
  tags({ params, query }: Input<typeof api.tags>): Promise<ResponseOf<typeof api.tags>> {
    return listRows(this.database.table(tagsTable), targetOf(params), query, presentTag);
  }

  @Handles(api.metrics)
  async metrics({ params, query }: Input<typeof api.metrics>): Promise<ResponseOf<typeof api.metrics>> {
    const target = await this.existing(params);
    const rows = await pageOfRows(this.database.table(versionsTable), target, query);
    return this.usage.withMetrics(target, await Promise.all(rows.map((row) => this.present(row))), query);
  }

  @Handles(api.usage)
  async usedBy({ caller, params }: Input<typeof api.usage>): Promise<UsingPipeline[]> {
    return this.usage.pipelines(caller, await this.resolved(params));
  }

  private async existing(params: Named): Promise<OfTemplate> {
    found(await this.registry.template(targetOf(params)), 'Template does not exist');
    return targetOf(params);
  }

  private async resolved(params: Named & { versionOrTag: string }): Promise<VersionRow> {
    return found(await this.registry.version(targetOf(params), params.versionOrTag), MISSING);
  }

  private async present(row: VersionRow): Promise<PipelineTemplateVersionResource> {
    const { id, templateId, description, version, createTime, digest, deprecation } = row;
    const { config, workflowGraph } = await this.registry.content(row);
    return { id, templateId, description, version, config, createTime, workflowGraph, digest, deprecation };
  }

  private async presentNamed(row: VersionRow): Promise<NamedPipelineTemplateVersion> {
    const { pipelineId, namespace, bareName: name, maintainer } = row;
    const { latestVersion, trustedSinceVersion } = (await this.registry.template(row)) ?? {};
    return {
      ...(await this.present(row)),
      pipelineId,
      namespace,
      name,
      maintainer,
      latestVersion,
      trustedSinceVersion,
    };
  }
}
