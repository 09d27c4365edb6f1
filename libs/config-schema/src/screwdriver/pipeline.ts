import { LIMITS } from '../limits';
import { list, mapOf, object, type ValueOf } from '../shapes/collections';
import { boolean, number, text } from '../shapes/scalars';
import { described, type Infer, refined, type Shape } from '../shapes/shape';
import { PIPELINE_ANNOTATIONS } from './annotations';
import { type Job, job, JOB_HINTS, jobFields, openMap, parameters } from './job';
import { CHECKOUT_URL, JOB_NAME, templateReference, WORD } from './names';

const cachePaths = list(
  text({
    pattern: /^(?![^/?#]*:)[\w.~%!$&'()*+,;=:@/?#-]+$/,
    must: 'be a path without spaces, brackets or letters outside ASCII',
    repair: (path) => path.replace(/\$\{(\w+)\}/g, '$$$1'),
  }),
);

const cacheScopes = object({ pipeline: cachePaths, event: cachePaths, job: mapOf(cachePaths, JOB_NAME) });
const cache: typeof cacheScopes = {
  ...cacheScopes,
  read: (value, reader) =>
    Object.keys(value).length > 0
      ? cacheScopes.read(value, reader)
      : reader.fail('missing-key', `${reader.subject} needs one of the keys "pipeline", "event" and "job"`),
};

const { requires, sourcePaths, ...teardownFields } = jobFields;
const stageHints = { ...JOB_HINTS, requires: 'put it on the stage', sourcePaths: 'put it on the stage' };

const stage = object(
  {
    description: text(),
    jobs: described('The members of the stage.', list(text(JOB_NAME))),
    requires,
    sourcePaths,
    setup: described(
      'The job that runs before the members.',
      object({ ...teardownFields, sourcePaths }, { hints: stageHints }),
    ),
    teardown: described(
      'The job that runs after them, also if one failed.',
      object(teardownFields, { hints: stageHints }),
    ),
  },
  { required: ['jobs'] },
);

export type Stage = Infer<typeof stage>;

const jobs = refined(mapOf<Job>(job, JOB_NAME, {}), (read, reader) =>
  Object.keys(read).length <= LIMITS.jobs
    ? read
    : reader.fail('limit-exceeded', `a pipeline can have at most ${LIMITS.jobs} jobs`),
);

const subscribedEvent = text({
  pattern: /^~[\w-]+$/,
  must: 'be an event, such as ~commit',
  repair: (name) => `~${name}`,
});

/** What a pipeline and a pipeline template's `config` have in common. */
export const pipelineFields = {
  annotations: openMap(
    'Options of the pipeline, such as screwdriver.cd/chainPR.',
    [...PIPELINE_ANNOTATIONS.keys()].map((name) => [name, {}]),
  ),
  cache: described('Files to keep between the builds of the pipeline, of a run, or of a job.', cache),
  jobs,
  parameters,
  shared: described('What every job has, unless it says otherwise.', job),
  stages: described(
    'Groups of jobs with a setup and a teardown.',
    mapOf<Stage>(stage, { ...WORD, noun: 'stage name' }, {}),
  ),
  subscribe: described(
    'Other repositories whose events start this pipeline.',
    object({ scmUrls: list(mapOf(list(subscribedEvent), CHECKOUT_URL)) }),
  ),
};

const fileFields = {
  ...pipelineFields,
  childPipelines: object(
    { scmUrls: list(text(CHECKOUT_URL), { mayBeEmpty: false }), startAll: boolean },
    { required: ['scmUrls'] },
  ),
  template: described('The pipeline template to build on.', templateReference),
  version: number({ minimum: 1, maximum: 50 }),
};

export type Pipeline = ValueOf<typeof fileFields>;

const hints = {
  ...Object.fromEntries(Object.keys(jobFields).map((key) => [key, 'it belongs in a job, or under "shared"'])),
  config: 'only a template has it; check one with --kind, or with the validator for templates',
  workflow: 'give each job a "requires" instead',
};

const standalone = object(fileFields, { required: ['jobs'], hints });

const { image, environment, settings } = jobFields;
const sharedWithTemplate = object(
  { image, environment, settings, requires, sourcePaths },
  {
    hints: Object.fromEntries(
      Object.keys(jobFields).map((key) => [
        key,
        'with a pipeline template, "shared" can set only image, environment, settings, requires and sourcePaths',
      ]),
    ),
  },
);
const templated = object({ ...fileFields, shared: sharedWithTemplate }, { hints });

export const pipelineShape: Shape<Pipeline> = {
  ...standalone,
  read: (value, reader) => ('template' in value ? templated : standalone).read(value, reader),
  jsonSchema: {
    ...standalone.jsonSchema,
    required: undefined,
    if: { required: ['template'] },
    then: { properties: { shared: sharedWithTemplate.jsonSchema } },
    else: { required: ['jobs'] },
  },
};
