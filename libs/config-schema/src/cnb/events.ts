import type { JsonSchema } from '../shapes/shape';
import { cnbDefinitions, cnbIncludes, cnbPipelines } from './pipeline';

const PULL_REQUEST_KINDS = ['update', 'target', 'merged', 'approved', 'changes_requested', 'comment'];

/** The events that Pawl fires, apart from `crontab: ...`. The last two may have a suffix after `_`. */
export const CNB_EVENTS = [
  ...['push', 'commit.add', 'branch.create', 'branch.delete', 'tag_push', 'pull_request'],
  ...PULL_REQUEST_KINDS.map((kind) => `pull_request.${kind}`),
  ...['api_trigger', 'web_trigger'],
];

const FIRED = new RegExp(`^(${CNB_EVENTS.join('|').replaceAll('.', '\\.')}|(api|web)_trigger_.+|crontab:.*)$`);
const HOSTED = /^(vscode|auto_tag|tag_deploy\..+|issue\..+|pull_request\.(mergeable|comment@.+))$/;

/** A hosted event is one that only CNB's own service can fire. */
export function cnbEventKind(name: string): 'fired' | 'hosted' | undefined {
  if (FIRED.test(name)) return 'fired';
  return HOSTED.test(name) ? 'hosted' : undefined;
}

/** A key at the top that holds something to refer to, and is no branch. */
export const CNB_FRAGMENT = /^(\.|x-)/;

const pipelines = { $ref: '#/definitions/pipelines' };

export const cnbJsonSchema: JsonSchema = {
  type: 'object',
  properties: { include: cnbIncludes.jsonSchema },
  patternProperties: { [CNB_FRAGMENT.source]: {} },
  additionalProperties: {
    description: 'A glob for branches or tags, or $ for those that no other key matches.',
    type: ['object', 'null'],
    properties: Object.fromEntries(CNB_EVENTS.map((event) => [event, pipelines])),
    patternProperties: { [FIRED.source]: pipelines, [HOSTED.source]: pipelines },
    additionalProperties: false,
  },
  definitions: { ...cnbDefinitions, pipelines: { anyOf: [{ type: 'null' }, cnbPipelines.jsonSchema] } },
};
