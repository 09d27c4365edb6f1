import { type TemplateEvent, versionRank } from '@pawl/contracts';
import type { Aggregate } from '@pawl/decider';

export interface Version {
  readonly version: string;
  readonly rank: string;
  readonly trusted: boolean;
  readonly deprecation?: string;
}

export interface Template {
  /** Absent before the first version and after the template's removal. */
  readonly entry?: { readonly id: number; readonly owner: number; readonly trustedSince?: string };
  /** From the lowest to the highest. */
  readonly versions: readonly Version[];
  /** The ranks of all versions that the name ever had, in order. */
  readonly taken: readonly string[];
  readonly tags: ReadonlyMap<string, { readonly id: number; readonly version: string }>;
}

export function inRange(range: string | undefined): (version: Version) => boolean {
  const prefix = range === undefined ? '' : versionRank(range);
  return ({ rank }) => rank.startsWith(prefix);
}

export const template: Aggregate<Template, TemplateEvent> = {
  category: 'template',
  initial: { versions: [], taken: [], tags: new Map() },
  evolve(state, event) {
    const { entry, versions, taken, tags } = state;
    const change = (range: string | undefined, changes: Partial<Version>): Version[] => {
      const covered = inRange(range);
      return versions.map((each) => (covered(each) ? { ...each, ...changes } : each));
    };
    switch (event.type) {
      case 'TemplateVersionPublished': {
        const { version, trusted } = event;
        const rank = versionRank(version);
        return {
          tags,
          entry: entry ?? { id: event.templateId, owner: event.pipelineId },
          versions: versions.toSpliced(versions.findLastIndex((each) => each.rank < rank) + 1, 0, {
            version,
            rank,
            trusted,
          }),
          taken: taken.toSpliced(taken.findLastIndex((each) => each < rank) + 1, 0, rank),
        };
      }
      case 'TemplateVersionRemoved':
        return { ...state, versions: versions.filter(({ version }) => version !== event.version) };
      case 'TemplateTagMoved':
        return { ...state, tags: new Map(tags).set(event.tag, { id: event.id, version: event.to }) };
      case 'TemplateTagRemoved':
        return { ...state, tags: new Map([...tags].filter(([tag]) => tag !== event.tag)) };
      case 'TemplateTrustChanged':
        return {
          ...state,
          entry: entry && { ...entry, trustedSince: event.trustedSince },
          versions: change(event.version, { trusted: event.trustedSince !== undefined }),
        };
      case 'TemplateDeprecationChanged':
        return { ...state, versions: change(event.range, { deprecation: event.message }) };
      case 'TemplateTransferred':
        return { ...state, entry: entry && { ...entry, owner: event.to } };
      case 'TemplateRemoved':
        return { ...template.initial, taken };
    }
  },
};
