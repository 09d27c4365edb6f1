import { parseVariableFile } from '@pawl/cnb-rules';
import { CNB_TASKS, type CnbTaskType, Reader, Report } from '@pawl/config-schema';
import { coverage } from './coverage';
import { awaitKey, resolveKey } from './hand-over';
import { apply, trigger } from './start-run';
import type { Task, TaskCall } from './task';

const readFile: Task<'cnb:read-file'> = async ({ filePath: name = '' }, { build, signal }) =>
  parseVariableFile({ name, content: await build.workspace.readFile(name, signal) });

const cacheImage: Task<'docker:cache'> = async (options, call) => {
  const { dockerfile = '', by = [], versionBy = by, buildArgs = {} } = options;
  return {
    name: await call.build.workspace.buildImage({ ...options, dockerfile, by, versionBy, buildArgs }, call.scope, call),
  };
};

const TASKS: { [Type in CnbTaskType]: Task<Type> } = {
  'cnb:apply': apply,
  'cnb:await': awaitKey,
  'cnb:read-file': readFile,
  'cnb:resolve': resolveKey,
  'cnb:trigger': trigger,
  'docker:cache': cacheImage,
  'testing:coverage': coverage,
};

/** The options are checked again, now that their variables and files are filled in. */
export function runTask(type: CnbTaskType, options: Record<string, unknown>, call: TaskCall): Promise<unknown> {
  const report = new Report({ locate: () => ({ file: '' }), textAt: () => undefined });
  const checked = new Reader(report, ['options']).read<unknown>(CNB_TASKS[type].options, options);
  const error = report.diagnostics.find(({ severity }) => severity === 'error');
  if (error) throw new Error(`${error.message}.`);
  return TASKS[type](checked as never, call);
}
