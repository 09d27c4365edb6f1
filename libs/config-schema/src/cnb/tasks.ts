import { type Fields, mapOf, type ValueOf } from '../shapes/collections';
import { anything, boolean, number, text } from '../shapes/scalars';
import type { Infer, Shape } from '../shapes/shape';
import { commaSeparated, imageBuildFields, section, words } from './values';

const percentage = number({ maximum: 100, whole: false });
const event = text({ pattern: /^api_trigger(_.+)?$/, must: 'be api_trigger, or start with "api_trigger_"' });
const startFields = { event, sync: boolean, continueOnBuildError: boolean, title: words };

const task = <F extends Fields>(
  fields: F,
  ...required: (keyof F & string)[]
): { required: string[]; options: Shape<ValueOf<F>> } => ({ required, options: section(fields, { required }) });

/** The built-in tasks that Pawl has, with their options. */
export const CNB_TASKS = {
  'cnb:await': task({ key: words }, 'key'),
  'cnb:resolve': task({ key: words, data: anything }, 'key'),
  'cnb:apply': task({ ...startFields, config: text(), configFrom: text() }),
  'cnb:trigger': task(
    { ...startFields, slug: text(), token: text(), branch: words, sha: words, env: mapOf(words) },
    'slug',
    'event',
  ),
  'cnb:read-file': task({ filePath: text() }, 'filePath'),
  'docker:cache': task(imageBuildFields, 'dockerfile'),
  'testing:coverage': task({
    pattern: text(),
    lines: percentage,
    diffLines: percentage,
    allowExts: commaSeparated,
    lang: text(),
    breakIfNoCoverage: boolean,
  }),
} satisfies Record<string, { options: Shape<unknown> }>;

export type CnbTaskType = keyof typeof CNB_TASKS;
export type CnbTaskOptions<Type extends CnbTaskType> = Infer<(typeof CNB_TASKS)[Type]['options']>;

/** Those that act on CNB's hosted service. */
export const HOSTED_TASKS = [
  ...['artifact:remove-tag', 'cnb:destroy-token', 'knowledge:update', 'npc:go', 'vscode:go'],
  ...[
    'git:auto-merge',
    'git:issue-update',
    'git:pr-commit-message-preset',
    'git:pr-update',
    'git:release',
    'git:reviewer',
  ],
  ...['tapd:comment', 'tapd:status-update'],
];
