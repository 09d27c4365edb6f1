import { enumerate, quote } from '../diagnostics/wording';
import { list, mapOf, object, oneOrMany, type ValueOf } from '../shapes/collections';
import { anything, boolean, number, text, variableValue } from '../shapes/scalars';
import { described, either, type JsonSchema, refined, type Shape } from '../shapes/shape';
import { JOB_ANNOTATIONS } from './annotations';
import { IMAGE_NAME, templateReference, VARIABLE_NAME, WORD } from './names';
import { NOTIFICATION_SETTINGS } from './notifications';
import { provider } from './provider';
import { blockedBy, freezeWindows, requires } from './triggers';

export type StepBody = string | { command: string; locked?: boolean };
/** A bare command, or a map of one name. */
export type WrittenStep = string | Record<string, StepBody>;
export type Parameter = string | string[] | { value: string | string[]; description?: string };

function stepsOf(body: Shape<{ command?: string; locked?: boolean }>): Shape<WrittenStep[]> {
  const bodies = mapOf(
    either(
      text(),
      refined(body, (read) => (read.command ? (read as StepBody) : undefined)),
    ),
  );
  const names = mapOf(anything, { ...WORD, noun: 'step name' });
  const named: Shape<WrittenStep> = {
    ...bodies,
    read(step: Record<string, unknown>, reader) {
      const keys = Object.keys(step);
      const [name = ''] = keys;
      if (keys.length !== 1) {
        const found = keys.length === 0 ? 'none' : enumerate(keys.map(quote));
        const help = 'start each step with "- ", and write it as "name: command"';
        return reader.fail('invalid-step', `${reader.subject} must have one name, but has ${found}`, { help });
      }
      if (/\s/.test(name) && /["'$|]/.test(name)) {
        const help = 'put the whole command in quotes, or give the step a name';
        return reader.fail('invalid-step', `the ": " in this command makes ${quote(name)} a step's name`, { help });
      }
      if (!WORD.pattern.test(name)) names.read(step as never, reader);
      const read = bodies.read(step as never, reader);
      return read && Object.hasOwn(read, name) ? read : undefined;
    },
    jsonSchema: {
      ...bodies.jsonSchema,
      propertyNames: { pattern: WORD.pattern.source },
      minProperties: 1,
      maxProperties: 1,
    },
  };
  return described('The commands, in order. They share one shell.', list(either(text(), named), { mayBeEmpty: false }));
}

export const templateSteps = stepsOf(object({ command: text(), locked: boolean }, { required: ['command'] }));

const choices = oneOrMany(text());
export const parameters = described(
  'Values to choose when starting a run. A list offers choices, and its first entry is the default.',
  mapOf(
    either(
      text(),
      list(text()),
      refined(object({ value: choices, description: text() }, { required: ['value'] }), (read) =>
        read.value === undefined ? undefined : (read as Parameter),
      ),
    ),
  ),
) as Shape<Record<string, Parameter>>;

/** A map of any values, whose JSON Schema names the keys that mean something. */
export function openMap(description: string, properties: [string, JsonSchema][]): Shape<Record<string, unknown>> {
  const jsonSchema = { description, type: 'object', properties: Object.fromEntries(properties) };
  return { ...mapOf(anything), jsonSchema };
}

export const jobFields = {
  annotations: openMap(
    'Options of the job, such as screwdriver.cd/timeout.',
    [...JOB_ANNOTATIONS.keys()].map((name) => [name, {}]),
  ),
  blockedBy,
  cache: described("false keeps the pipeline's cache away from this job.", boolean),
  description: text({ maxLength: 100 }),
  environment: described('Variables for every step.', mapOf(variableValue, VARIABLE_NAME)),
  freezeWindows,
  image: described("A container image, or one of the template's aliases. {{NAME}} is a variable.", text(IMAGE_NAME)),
  matrix: described('Variables with a list of values each, to be combined.', mapOf(list(variableValue), VARIABLE_NAME)),
  order: described("The steps to run, from the template's and the job's own.", list(text(WORD))),
  parameters,
  provider,
  requires,
  secrets: described('The secrets that become variables.', list(text({ ...VARIABLE_NAME, maxLength: 64 }))),
  settings: openMap(
    'Notifications.',
    Object.entries(NOTIFICATION_SETTINGS).map(([name, { jsonSchema }]) => [name, jsonSchema]),
  ),
  sourcePaths: described('Run only if these files or folders changed.', oneOrMany(text({ maxLength: 1024 }))),
  steps: stepsOf(
    object({ command: text() }, { required: ['command'], hints: { locked: 'only a job template can lock a step' } }),
  ),
  template: described('The job template to build on.', templateReference),
  templateId: number({ minimum: 1 }),
};

export type Job = ValueOf<typeof jobFields>;

export const JOB_HINTS = {
  env: 'did you mean "environment"?',
  variables: 'did you mean "environment"?',
  needs: 'did you mean "requires"?',
  script: 'did you mean "steps"?',
  commands: 'did you mean "steps"?',
  timeout: 'use the annotation screwdriver.cd/timeout',
  stage: 'list the job under "stages", at the top of the file',
  email: 'it belongs under "settings"',
  slack: 'it belongs under "settings"',
};

export const job: Shape<Job> = object(jobFields, { hints: JOB_HINTS });
