import { Injectable } from '@nestjs/common';
import { compileJobTemplate, compilePipelineTemplate, templateValidatorAnswer } from '@pawl/config-compiler';
import { qualifiedName } from '@pawl/config-schema';
import {
  badRequest,
  conflict,
  impactCalls,
  type ImpactReport,
  type OfTemplate,
  type Principal,
  type TemplateEvent,
  type TemplateKind,
  type TemplateVersionPublished,
  workflowCalls,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, Documents, EventStore } from '@pawl/event-store';
import { accepted, Peers } from '@pawl/service-kit';
import { Registry } from '../registry/registry';
import type { TagRow, VersionRow } from '../registry/registry.view';
import { Ownership, pipelineOf } from './ownership';
import { type Template, template } from './template';
import * as decider from './template.decider';
import { type Action, explanations, shortName } from './wording';

export const COUNTERS = ['job_template', 'job_version', 'pipeline_template', 'pipeline_version', 'tag'];
export const TEMPLATE_FILE = 'sd-template.yaml';

const streamOf = ({ kind, name }: OfTemplate): string => `${kind}/${name}`;

/** Every change to a template, of either kind. */
@Injectable()
export class Lifecycle {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly documents: Documents,
    private readonly peers: Peers,
    private readonly registry: Registry,
    private readonly ownership: Ownership,
  ) {}

  async publish(caller: Principal, kind: TemplateKind, yaml: string): Promise<VersionRow> {
    const pipelineId = pipelineOf(caller, kind, 'publish');
    const compile = kind === 'job' ? compileJobTemplate : compilePipelineTemplate;
    const compilation = await compile({ name: TEMPLATE_FILE, content: yaml }, this.registry);
    const content = compilation.template;
    if (!content) {
      const { errors } = templateValidatorAnswer(compilation);
      throw badRequest(`Template has invalid format: ${errors.length} error(s). ${errors[0]?.message}`, errors);
    }
    const target = { kind, name: qualifiedName(content) };
    const { version: requested, description, maintainer } = content;
    return this.database.transaction(async () => {
      const [published] = await this.execute(target, 'publish', async (state) => {
        const digest = await this.documents.put(content);
        const command = { ...target, pipelineId, requested, digest, description, maintainer };
        const id = await this.counters.next(`${kind}_version`);
        return this.counters.supply(`${kind}_template`, (newTemplateId) =>
          decider.publishVersion({ ...command, id, newTemplateId }, state),
        );
      });
      return (await this.registry.versionById(kind, (published as TemplateVersionPublished).id)) as VersionRow;
    });
  }

  async nextVersion(target: OfTemplate, requested: string): Promise<string> {
    const version = decider.nextVersion(requested, (await this.store.load(template, streamOf(target))).state);
    if (version === undefined) throw explanations(target, 'publish')['version-too-large']({ requested });
    return version;
  }

  async tag(caller: Principal, target: OfTemplate, tag: string, to: string): Promise<TagRow & { isNew: boolean }> {
    return this.moveTag({ ...(await this.ownership.commandOf(caller, target, 'tag')), tag, to });
  }

  /** Moves a tag only if no pipeline breaks, and only from where the check saw it. */
  async tagSafely(
    caller: Principal,
    target: OfTemplate,
    move: { tag: string; to: string; expected?: string | null },
  ): Promise<{ row: TagRow; impact: ImpactReport }> {
    const command = { ...(await this.ownership.commandOf(caller, target, 'tag')), ...move };
    const { state } = await this.store.load(template, streamOf(target));
    // Whatever the move itself would refuse is refused before all consumers are compiled.
    accepted(decider.moveTag({ ...command, newTagId: () => 0 }, state), explanations(target, 'tag'));

    const { tag, to, expected } = move;
    const impact = await this.peers.call(impactCalls.previewTagMove, { ...target, caller, tag, version: to });
    if (impact.counts.broken > 0)
      throw conflict(`Moving ${shortName(target)}@${tag} to ${to} would break ${impact.counts.broken} pipeline(s)`, {
        impact,
      });
    const previewed = impact.from ?? null;
    if (expected !== undefined && expected !== previewed && previewed !== to)
      throw explanations(target, 'tag')['tag-moved-meanwhile']({ tag, current: impact.from });
    return { row: await this.moveTag({ ...command, expected: previewed }), impact };
  }

  async untag(caller: Principal, target: OfTemplate, tag: string): Promise<void> {
    await this.change(caller, target, 'untag', (command, state) => decider.removeTag({ ...command, tag }, state));
  }

  /** Without a version, it removes the whole template. */
  async remove(caller: Principal, target: OfTemplate, version?: string): Promise<void> {
    await this.change(caller, target, 'remove', (command, state) =>
      version === undefined
        ? decider.removeTemplate(command, state)
        : decider.removeVersion({ ...command, version }, state),
    );
  }

  async trust(target: OfTemplate, trusted: boolean): Promise<void> {
    await this.execute(target, 'trust', (state) => decider.setTrust({ ...target, trusted }, state));
  }

  async deprecate(caller: Principal, target: OfTemplate, range?: string, message?: string): Promise<void> {
    await this.change(caller, target, 'deprecate', (command, state) =>
      decider.deprecate({ ...command, range, message }, state),
    );
  }

  async transfer(caller: Principal, target: OfTemplate, to: number): Promise<void> {
    const command = await this.ownership.commandOf(caller, target, 'transfer');
    await this.peers.call(workflowCalls.authorize, { caller, pipelineId: to, role: 'read' });
    await this.execute(target, 'transfer', (state) => decider.transfer({ ...command, to }, state));
  }

  private moveTag(
    command: decider.Command & { tag: string; to: string; expected?: string | null },
  ): Promise<TagRow & { isNew: boolean }> {
    return this.database.transaction(async () => {
      const [moved] = await this.execute(command, 'tag', (state) =>
        this.counters.supply('tag', (newTagId) => decider.moveTag({ ...command, newTagId }, state)),
      );
      const row = (await this.registry.tag(command, command.tag)) as TagRow;
      return { ...row, isNew: moved?.type === 'TemplateTagMoved' && moved.from === undefined };
    });
  }

  private async change(
    caller: Principal,
    target: OfTemplate,
    action: Action,
    decide: (command: decider.Command, state: Template) => decider.TemplateDecision,
  ): Promise<void> {
    const command = await this.ownership.commandOf(caller, target, action);
    await this.execute(target, action, (state) => decide(command, state));
  }

  private async execute(
    target: OfTemplate,
    action: Action,
    decide: (state: Template) => decider.TemplateDecision | Promise<decider.TemplateDecision>,
  ): Promise<readonly TemplateEvent[]> {
    return accepted(await this.store.execute(template, streamOf(target), decide), explanations(target, action)).events;
  }
}
