import type { TemplateEvent, TemplateKind } from '@pawl/contracts';
import { accept, type Aggregate, type Decision, type Refusal, refuse } from '@pawl/decider';
import maxSatisfying from 'semver/ranges/max-satisfying';

export interface Template {
  readonly owner?: number;
  readonly versions: readonly string[];
  readonly tags: ReadonlyMap<string, { id: number; version: string }>;
}

export type TemplateRefusal =
  Refusal<'not-owner', { owner: number }> | Refusal<'version-not-published', { version: string }>;

interface Command {
  kind: TemplateKind;
  name: string;
  pipelineId: number;
  nextId: () => number;
}

export const template: Aggregate<Template, TemplateEvent> = {
  category: 'template',
  initial: { versions: [], tags: new Map() },
  evolve(state, event) {
    switch (event.type) {
      case 'TemplateVersionPublished':
        return { ...state, owner: event.pipelineId, versions: [...state.versions, event.version] };
      case 'TemplateTagMoved':
        return { ...state, tags: new Map(state.tags).set(event.tag, { id: event.id, version: event.to }) };
    }
  },
};

export function publishVersion(
  command: Command & { requested: string; digest: string },
  { owner, versions }: Template,
): Decision<TemplateEvent, TemplateRefusal> {
  const { kind, name, pipelineId, requested, digest } = command;
  if (owner !== undefined && owner !== pipelineId) return refuse('not-owner', { owner });
  return accept({
    type: 'TemplateVersionPublished',
    kind,
    name,
    id: command.nextId(),
    version: nextVersion(requested, versions),
    digest,
    pipelineId,
  });
}

export function moveTag(
  command: Command & { tag: string; to: string },
  { owner, versions, tags }: Template,
): Decision<TemplateEvent, TemplateRefusal> {
  const { kind, name, pipelineId, tag, to } = command;
  const current = tags.get(tag);
  if (!versions.includes(to)) return refuse('version-not-published', { version: to });
  if (owner !== undefined && owner !== pipelineId) return refuse('not-owner', { owner });
  if (current?.version === to) return accept();
  return accept({
    type: 'TemplateTagMoved',
    kind,
    name,
    id: current?.id ?? command.nextId(),
    tag,
    from: current?.version,
    to,
  });
}

/** A requested patch is honoured if it is above all that its line ever had; otherwise the line's next patch is taken. */
function nextVersion(requested: string, versions: readonly string[]): string {
  const parts = requested.split('.').map(Number);
  const [major = 0, minor = 0, patch = 0] = parts;
  const highest = maxSatisfying(versions, parts.slice(0, 2).join('.'))?.split('.').map(Number);
  return highest ? `${major}.${highest[1]}.${Math.max(patch, (highest[2] ?? 0) + 1)}` : `${major}.${minor}.${patch}`;
}
