import { Controller } from '@nestjs/common';
import { compileJobTemplate } from '@pawl/config-compiler';
import { type JobTemplate, qualifiedName, splitName, summarizeDiagnostic } from '@pawl/config-schema';
import {
  badRequest,
  directionOf,
  forbidden,
  found,
  jobTemplateApi as api,
  type JobTemplateResource,
  notFound,
  pageOf,
  type Principal,
  type TagResource,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, Documents, EventStore } from '@pawl/event-store';
import { accepted, type Explanations, Handles, type Input, setLocation } from '@pawl/service-kit';
import { Registry } from './registry';
import { moveTag, publishVersion, template, type TemplateRefusal } from './template.decider';
import { type TagRow, tagsTable, type VersionRow, versionsTable } from './templates.view';

const kind = 'job';

const explanations = (name: string): Explanations<TemplateRefusal> => ({
  'not-owner': ({ owner }) => forbidden(`Template ${name} belongs to pipeline ${owner}`),
  'version-not-published': ({ version }) => notFound(`Template ${name}@${version} does not exist`),
});

function publishingPipeline(caller: Principal): number {
  if (caller.kind === 'pipeline' || (caller.kind === 'build' && !caller.isPR)) return caller.pipelineId;
  throw forbidden('A pull request may not change templates');
}

const presentTag = ({ id, name, tag, version, createTime }: TagRow): TagResource => ({
  id,
  ...splitName(name),
  tag,
  version,
  createTime,
});

@Controller()
export class JobTemplatesController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly documents: Documents,
    private readonly registry: Registry,
  ) {}

  @Handles(api.publish)
  async publish({ caller, body, reply }: Input<typeof api.publish>): Promise<JobTemplateResource> {
    const pipelineId = publishingPipeline(caller);
    const { template: content, diagnostics } = await compileJobTemplate(
      { name: 'sd-template.yaml', content: body.yaml },
      this.registry,
    );
    if (!content) throw badRequest(diagnostics.map(summarizeDiagnostic).join('\n'), { diagnostics });
    const name = qualifiedName(content);
    const outcome = await this.store.execute(template, `${kind}/${name}`, async (state) => {
      const digest = await this.documents.put(content);
      return this.counters.supply('version', (nextId) =>
        publishVersion({ kind, name, pipelineId, requested: content.version, digest, nextId }, state),
      );
    });
    const published = await this.resource(name, accepted(outcome, explanations(name)).state.versions.at(-1));
    setLocation(reply, published.id);
    return published;
  }

  @Handles(api.versions)
  async versions({ params, query }: Input<typeof api.versions>): Promise<JobTemplateResource[]> {
    const where = { kind, name: qualifiedName(params) } as const;
    const rows = await this.database
      .table(versionsTable)
      .find({ where, orderBy: { id: directionOf(query) }, ...pageOf(query) });
    if (rows.length === 0) throw notFound(`Template ${params.name} does not exist`);
    return Promise.all(rows.map((row) => this.present(row)));
  }

  @Handles(api.tags)
  async tags({ params, query }: Input<typeof api.tags>): Promise<TagResource[]> {
    const where = { kind, name: qualifiedName(params) } as const;
    return (
      await this.database.table(tagsTable).find({ where, orderBy: { id: directionOf(query) }, ...pageOf(query) })
    ).map(presentTag);
  }

  @Handles(api.get)
  get({ params }: Input<typeof api.get>): Promise<JobTemplateResource> {
    return this.resource(qualifiedName(params), params.versionOrTag);
  }

  @Handles(api.putTag)
  async putTag({ caller, params, body, reply }: Input<typeof api.putTag>): Promise<TagResource> {
    const { tag } = params;
    const name = qualifiedName(params);
    const command = { kind, name, tag, to: body.version, pipelineId: publishingPipeline(caller) } as const;
    const outcome = await this.store.execute(template, `${kind}/${name}`, (state) =>
      this.counters.supply('tag', (nextId) => moveTag({ ...command, nextId }, state)),
    );
    const [moved] = accepted(outcome, explanations(name)).events;
    if (moved?.type === 'TemplateTagMoved' && moved.from === undefined) void reply.status(201);
    return presentTag(
      found(await this.database.table(tagsTable).findOne({ kind, name, tag }), `Tag ${tag} does not exist`),
    );
  }

  private async resource(name: string, versionOrTag: string | undefined): Promise<JobTemplateResource> {
    return this.present(
      found(await this.registry.find(kind, name, versionOrTag), `Template ${name}@${versionOrTag} does not exist`),
    );
  }

  private async present({
    id,
    name,
    version,
    digest,
    pipelineId,
    createTime,
  }: VersionRow): Promise<JobTemplateResource> {
    const latest = (await this.registry.find(kind, name))?.version === version;
    return {
      ...(await this.documents.get<JobTemplate>(digest)),
      ...splitName(name),
      id,
      version,
      pipelineId,
      createTime,
      labels: [],
      trusted: false,
      latest,
    };
  }
}
