import { Controller } from '@nestjs/common';
import { differencesBetween } from '@pawl/audit';
import { isUrl } from '@pawl/cnb-rules';
import { compileRecorded, type RecordedSource, type TemplateCatalog } from '@pawl/config-compiler';
import { parseReference, SourceText, summarizeDiagnostic } from '@pawl/config-schema';
import {
  type BuildConfiguration,
  type ConfigParserEvent,
  evidenceCalls,
  notFound,
  overviewCalls,
  type Replay,
  type TemplateUse,
} from '@pawl/contracts';
import { Documents, EventStore, streamName } from '@pawl/event-store';
import { Answers } from '@pawl/service-kit';
import { compilation } from '../planning/compilation.decider';

@Controller()
export class ReplayController {
  constructor(
    private readonly store: EventStore,
    private readonly documents: Documents,
  ) {}

  @Answers(evidenceCalls.replayCompilation)
  async replayCompilation({ runId }: { runId: number }): Promise<Pick<Replay, 'compilation'>> {
    const [result] = await this.store.read<ConfigParserEvent>(streamName(compilation, runId));
    if (result?.data.type !== 'PlanCompiled') return {};
    const { source, plan: recorded, templates } = result.data;
    const record = await this.documents.get<RecordedSource>(source);
    const { plan, diagnostics } = await compileRecorded(record, this.catalogOf(templates));
    return {
      compilation: {
        templates: [...new Set(templates.map(({ name, version }) => `${name}@${version}`))],
        differences: plan
          ? differencesBetween(await this.documents.get(recorded), plan, 'plan')
          : [{ path: 'errors', replayed: diagnostics.map(summarizeDiagnostic) }],
      },
    };
  }

  /** Origins are not stored, so the recorded files are compiled again with the recorded templates. */
  @Answers(overviewCalls.explainJob)
  async explainJob({ runId, job }: { runId: number; job: string }): Promise<BuildConfiguration> {
    const [result] = await this.store.read<ConfigParserEvent>(streamName(compilation, runId));
    if (result?.data.type !== 'PlanCompiled') throw notFound(`Run ${runId} has no recorded file`);
    const { source, templates } = result.data;
    const record = await this.documents.get<RecordedSource>(source);
    const { explanation } = await compileRecorded(record, this.catalogOf(templates), { explain: true });
    // Whoever may read this pipeline need not be allowed to read another repository that it includes a file of.
    const ownFiles = record.files.filter(({ name }) => !isUrl(name));
    return {
      values: explanation?.find(({ name }) => name === job)?.values ?? [],
      templates: templates.filter(({ jobs }) => jobs.includes(job)),
      files: ownFiles.map(({ name, base64 }) => ({
        name,
        text: new SourceText({ name, content: Buffer.from(base64, 'base64') }).text,
      })),
    };
  }

  /** Answers each reference as it was answered then. Content is kept by digest, even after its version was removed. */
  private catalogOf(uses: readonly TemplateUse[]): TemplateCatalog {
    // What a job template names was resolved when it was published, perhaps to another version than the file's own.
    const jobTemplates = new Set(
      uses.filter(({ kind }) => kind === 'job').map(({ name, version }) => `${name}@${version}`),
    );
    const resolvedWithFile = uses.filter(({ via }) => via === undefined || !jobTemplates.has(via));
    return {
      resolve: async (kind, name, versionOrTag) => {
        const use = resolvedWithFile.find(({ kind: usedKind, requested }) => {
          const reference = parseReference(requested);
          return usedKind === kind && reference.name === name && reference.versionOrTag === versionOrTag;
        });
        return (
          use && {
            id: use.id,
            name: use.name,
            version: use.version,
            digest: use.digest,
            content: await this.documents.get(use.digest, 'templates'),
          }
        );
      },
    };
  }
}
