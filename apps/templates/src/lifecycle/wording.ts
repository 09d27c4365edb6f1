import {
  type ApiError,
  badRequest,
  conflict,
  forbidden,
  MAX_VERSION_DIGITS,
  notFound,
  type OfTemplate,
  type TemplateKind,
} from '@pawl/contracts';
import type { Explanations } from '@pawl/service-kit';
import type { TemplateRefusal } from './template.decider';

export type Action = 'publish' | 'tag' | 'untag' | 'remove' | 'trust' | 'deprecate' | 'transfer';

// Scripts match on Screwdriver's messages, so they are kept, down to the three ways to write "pipeline template".
const NOUNS = {
  job: { title: 'Template', spaced: 'template', joined: 'template' },
  pipeline: { title: 'PipelineTemplate', spaced: 'pipeline template', joined: 'pipelineTemplate' },
};

/** The name as people write it: the default namespace goes without saying. */
export const shortName = ({ name }: OfTemplate): string => name.replace(/^default\//, '');

export const titled = (template: OfTemplate): string => `${NOUNS[template.kind].title} ${shortName(template)}`;

export function notAllowed(kind: TemplateKind, action: Action, reason: string): ApiError {
  const { spaced, joined } = NOUNS[kind];
  const deeds: Partial<Record<Action, string>> = {
    publish: 'publish this template',
    untag: `delete this ${spaced} tag`,
    remove: `remove this ${joined}`,
  };
  return forbidden(`Not allowed to ${deeds[action] ?? `${action} this ${spaced}`}`, { reason });
}

export const notAnAdmin = (kind: TemplateKind, username: string): ApiError =>
  forbidden(`User ${username} does not have admin access for this ${NOUNS[kind].joined}`);

export const noSuchTemplate = (template: OfTemplate): ApiError => notFound(`${titled(template)} does not exist`);

export function explanations(template: OfTemplate, action: Action): Explanations<TemplateRefusal> {
  const { kind } = template;
  return {
    'no-template': () => noSuchTemplate(template),
    'not-owner': ({ owner }) => notAllowed(kind, action, `${shortName(template)} belongs to pipeline ${owner}`),
    'version-too-large': ({ requested }) =>
      badRequest(`"version": each number of ${requested} may have at most ${MAX_VERSION_DIGITS} digits`),
    'version-not-published': ({ version }) =>
      notFound(
        action === 'tag'
          ? `${titled(template)}@${version} not found`
          : `${titled(template)} with version ${version} does not exist`,
      ),
    'no-tag': () => notFound(`${NOUNS[kind].title} tag does not exist`),
    'tag-moved-meanwhile': ({ tag, current }) =>
      conflict(`Tag ${tag} has ${current ? `moved to ${current}` : 'been removed'} since the preview`, { current }),
  };
}
