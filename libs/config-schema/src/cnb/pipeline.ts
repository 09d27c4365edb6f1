import type { Path } from '../diagnostics/diagnostic';
import { isMap } from '../records';
import { list, mapOf, type ValueOf } from '../shapes/collections';
import { anything, boolean, number, text } from '../shapes/scalars';
import { described, either, type JsonSchema, refined, type Shape } from '../shapes/shape';
import {
  commaSeparated,
  environment,
  flagOrVariable,
  image,
  imageBuildFields,
  lock,
  many,
  named,
  nothing,
  pipelineLock,
  script,
  section,
  spliced,
  timeout,
  words,
} from './values';

/** A value with the place where it was written, and all the keys that it had there. */
export type Placed<T> = T & { path: Path; keys: string[] };

function placed<T extends object>(shape: Shape<T>): Shape<Placed<T>> {
  return {
    ...shape,
    read(value: object, reader) {
      const read = shape.read(value as never, reader);
      return read && { ...read, path: [...reader.path], keys: isMap(value) ? Object.keys(value) : [] };
    },
  };
}

export const cnbDefinitions: Record<string, JsonSchema> = {};

/** Stands once in the JSON Schema, which would otherwise repeat it at every place that may hold it. */
function defined<T>(name: string, shape: Shape<T>): Shape<T> {
  cnbDefinitions[name] = shape.jsonSchema;
  return { ...shape, jsonSchema: { $ref: `#/definitions/${name}` } };
}

const levelFields = {
  name: words,
  env: environment,
  imports: described('Files of variables: paths in this repository, or URLs in others.', many(text())),
  ifModify: described('Run only if a changed file matches these globs.', many(text())),
  ifNewBranch: boolean,
  retry: described('Attempts after the first.', number({ maximum: 100 })),
};

const jobFields = {
  ...levelFields,
  if: described('Run only if this script succeeds.', script),
  lock,
  image: described('With a script, where it runs. Without one, a plugin.', image),
  script,
  commands: script,
  args: list(words),
  settings: described("A plugin's parameters, which arrive as PLUGIN_* variables.", mapOf(anything)),
  settingsFrom: many(text()),
  type: described('A built-in task.', text()),
  options: mapOf(anything),
  optionsFrom: many(text()),
  exports: described(
    'From a path in the result, such as stdout, to a variable. `NAME: null` removes one.',
    mapOf(either(text({ mayBeEmpty: true }), nothing)),
  ),
  timeout,
  allowFailure: flagOrVariable,
  breakIfModify: boolean,
  skipIfModify: boolean,
};

export const CNB_JOB_KEYS = Object.keys(jobFields);
export type WrittenCnbJob = Placed<ValueOf<typeof jobFields>>;

const bareScript = refined(words, (command) => ({ script: [command] }));
const job: Shape<WrittenCnbJob> = defined('job', placed(either(bareScript, section(jobFields))));
const stageFields = {
  ...jobFields,
  jobs: described('A list runs in order, and a map at once.', either(spliced(job), named(job))),
};
export type WrittenCnbStage = Placed<ValueOf<typeof stageFields>>;

const stages: Shape<WrittenCnbStage[]> = spliced(defined('stage', placed(either(bareScript, section(stageFields)))));

const pipelineFields = {
  ...levelFields,
  runner: section({ tags: many(words), cpus: number({ minimum: 0.1, maximum: 1024, whole: false }) }),
  docker: section({
    image,
    build: either(text(), section(imageBuildFields, { required: ['dockerfile'] })),
    devcontainer: anything,
    volumes: described('[GROUP:]PATH[:TYPE]', commaSeparated),
    endpoints: described(
      'Ports, each published as $CNB_PIPELINE_ENDPOINT_<port>.',
      many(number({ minimum: 1, maximum: 65_535 })),
    ),
  }),
  git: section({
    enable: boolean,
    submodules: either(boolean, section({ enable: boolean, remote: boolean })),
    lfs: either(boolean, section({ enable: boolean })),
  }),
  services: many(
    either(
      text(),
      refined(section({ name: text(), options: anything }, { required: ['name'] }), ({ name }) => name),
    ),
  ),
  label: named(many(words)),
  stages,
  failStages: described('They run after a failure.', stages),
  endStages: described('They run last, and do not change the result.', stages),
  allowFailure: flagOrVariable,
  breakIfModify: boolean,
  lock: pipelineLock,
};

export type WrittenCnbPipeline = Placed<ValueOf<typeof pipelineFields>>;

const pipeline: Shape<WrittenCnbPipeline> = defined(
  'pipeline',
  placed(
    section(pipelineFields, {
      hints: {
        ...Object.fromEntries(['image', 'volumes'].map((key) => [key, 'it belongs under "docker"'])),
        ...Object.fromEntries(
          ['script', 'jobs', 'type', 'options', 'if', 'timeout'].map((key) => [
            key,
            'it belongs in one of the "stages"',
          ]),
        ),
      },
    }),
  ),
);

/** The value of an event. */
export const cnbPipelines = either(spliced(pipeline), named(pipeline));

export const cnbIncludes = list(
  either(text(), section({ path: text(), ignoreError: boolean, config: { ...mapOf(anything), read: () => ({}) } })),
);
