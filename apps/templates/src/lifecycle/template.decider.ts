import {
  MAX_VERSION_DIGITS,
  type OfTemplate,
  type TemplateEvent,
  type TemplateTagRemoved,
  versionRank,
} from '@pawl/contracts';
import { accept, type Decision, type Refusal, refuse } from '@pawl/decider';
import { inRange, type Template } from './template';

export type TemplateRefusal =
  | Refusal<'no-template'>
  | Refusal<'not-owner', { owner: number }>
  | Refusal<'version-too-large', { requested: string }>
  | Refusal<'version-not-published', { version: string }>
  | Refusal<'no-tag', { tag: string }>
  | Refusal<'tag-moved-meanwhile', { tag: string; current?: string }>;

export type TemplateDecision = Decision<TemplateEvent, TemplateRefusal>;

export interface Command extends OfTemplate {
  /** The pipeline on whose behalf the caller acts. A cluster admin needs none. */
  as: number | 'admin';
}

interface Publish extends OfTemplate {
  pipelineId: number;
  requested: string;
  digest: string;
  description: string;
  maintainer: string;
  id: number;
  /** Asked only for the first version. */
  newTemplateId: () => number;
}

interface MoveTag extends Command {
  tag: string;
  to: string;
  /** Where the caller saw the tag; null if it did not exist. */
  expected?: string | null;
  newTagId: () => number;
}

/** A requested patch is honoured if it is above all that its line ever had; otherwise the line's next patch is taken. */
export function nextVersion(requested: string, { taken }: Template): string | undefined {
  const parts = requested.split('.');
  const line = versionRank(parts.slice(0, 2).join('.'));
  const highest = taken.findLast((rank) => rank.startsWith(line));
  const [major = 0, minor = 0, patch = 0] = parts.map(Number);
  const [, lastMinor = minor, lastPatch = -1] = highest?.split('.').map(Number) ?? [];
  const next = [major, lastMinor, Math.max(patch, lastPatch + 1)];
  return next.every((part) => part < 10 ** MAX_VERSION_DIGITS) ? next.join('.') : undefined;
}

export function publishVersion(command: Publish, state: Template): TemplateDecision {
  const { requested, newTemplateId, ...published } = command;
  const { entry, versions } = state;
  if (entry && entry.owner !== command.pipelineId) return refuse('not-owner', { owner: entry.owner });
  const version = nextVersion(requested, state);
  if (version === undefined) return refuse('version-too-large', { requested });
  return accept({
    type: 'TemplateVersionPublished',
    ...published,
    templateId: entry?.id ?? newTemplateId(),
    version,
    trusted: versions.at(-1)?.trusted ?? entry?.trustedSince !== undefined,
  });
}

export function moveTag(command: MoveTag, state: Template): TemplateDecision {
  const { kind, name, tag, to, expected } = command;
  if (!has(state, to)) return refuse('version-not-published', { version: to });
  return asOwner(command, state, () => {
    const current = state.tags.get(tag);
    if (current?.version === to) return accept(); // A retry must not record a second move.
    if (expected !== undefined && expected !== (current?.version ?? null))
      return refuse('tag-moved-meanwhile', { tag, current: current?.version });
    const id = current?.id ?? command.newTagId();
    return accept({ type: 'TemplateTagMoved', kind, name, id, tag, from: current?.version, to });
  });
}

export function removeTag(command: Command & { tag: string }, state: Template): TemplateDecision {
  const removal = tagRemovals(command, state).find(({ tag }) => tag === command.tag);
  const missing = refuse('no-tag', { tag: command.tag });
  return state.entry ? asOwner(command, state, () => (removal ? accept(removal) : missing)) : missing;
}

export function removeVersion(command: Command & { version: string }, state: Template): TemplateDecision {
  const { kind, name, version } = command;
  if (!has(state, version)) return refuse('version-not-published', { version });
  const removals = tagRemovals(command, state).filter(({ from }) => from === version);
  return asOwner(command, state, () =>
    accept<TemplateEvent>(...removals, { type: 'TemplateVersionRemoved', kind, name, version }),
  );
}

export function removeTemplate(command: Command, state: Template): TemplateDecision {
  const { kind, name } = command;
  return asOwner(command, state, () =>
    accept<TemplateEvent>(...tagRemovals(command, state), { type: 'TemplateRemoved', kind, name }),
  );
}

export function setTrust(command: OfTemplate & { trusted: boolean }, { entry, versions }: Template): TemplateDecision {
  const { kind, name, trusted } = command;
  const highest = versions.at(-1);
  if (!entry || !highest) return refuse('no-template');
  const trustedSince = trusted ? (entry.trustedSince ?? highest.version) : undefined;
  if (highest.trusted === trusted && entry.trustedSince === trustedSince) return accept();
  return accept({ type: 'TemplateTrustChanged', kind, name, version: highest.version, trustedSince });
}

/** Without a message, it withdraws the deprecation. */
export function deprecate(command: Command & { range?: string; message?: string }, state: Template): TemplateDecision {
  const { kind, name, range, message } = command;
  return asOwner(command, state, () => {
    const covered = state.versions.filter(inRange(range));
    if (covered.length === 0 && range !== undefined) return refuse('version-not-published', { version: range });
    if (covered.every(({ deprecation }) => deprecation === message)) return accept();
    return accept({ type: 'TemplateDeprecationChanged', kind, name, range, message });
  });
}

export function transfer(command: Command & { to: number }, state: Template): TemplateDecision {
  const { kind, name, to } = command;
  return asOwner(command, state, (from) =>
    from === to ? accept() : accept({ type: 'TemplateTransferred', kind, name, from, to }),
  );
}

function asOwner({ as }: Command, { entry }: Template, decide: (owner: number) => TemplateDecision): TemplateDecision {
  if (!entry) return refuse('no-template');
  return as === 'admin' || as === entry.owner ? decide(entry.owner) : refuse('not-owner', { owner: entry.owner });
}

const has = ({ versions }: Template, wanted: string): boolean =>
  versions.findLast(({ version }) => version === wanted) !== undefined;

const tagRemovals = ({ kind, name }: OfTemplate, { tags }: Template): TemplateTagRemoved[] =>
  [...tags].map(([tag, { version }]) => ({ type: 'TemplateTagRemoved', kind, name, tag, from: version }));
