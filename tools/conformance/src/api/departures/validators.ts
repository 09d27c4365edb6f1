import { departs, type Expectation, refusal } from '../departure';
import { ALL_SPELLINGS, NAMES_THE_FIELD, NO_MADE_UP_JOB, VALIDATORS_ARE_PUBLIC } from './reasons';

const PIPELINE = 'POST /v4/validator';
const JOB_TEMPLATE = 'POST /v4/validator/template';
const PIPELINE_TEMPLATE = 'POST /v4/pipeline/template/validate';

/** A key that the whole file lacks has no line. */
const at = (line: number | undefined, about: string): RegExp =>
  new RegExp(`^[\\w-]+\\.yaml${line ? `:${line}:\\d+` : ''}: \\w+: .*${about}`);
const errors = (...list: RegExp[]): Expectation => ({ partial: { errors: list, jobs: undefined } });
const fault = (line: number | undefined, ...path: string[]): object => ({ message: at(line, path.at(-1) ?? ''), path });

export default [
  departs(2, PIPELINE, VALIDATORS_ARE_PUBLIC, { status: 200, partial: { errors: undefined, parameters: {} } }),
  departs(4, PIPELINE, NO_MADE_UP_JOB, errors(at(1, 'image'))),
  departs(5, PIPELINE, NAMES_THE_FIELD, errors(at(1, '\\['))),
  departs(6, PIPELINE, NAMES_THE_FIELD, errors(at(undefined, 'jobs'), at(1, 'colour'))),
  departs(7, PIPELINE, NAMES_THE_FIELD, errors(at(1, '"ns/none@1" does not exist'))),
  departs(8, PIPELINE, NAMES_THE_FIELD, errors(at(6, 'cycle'))),
  departs(9, PIPELINE, NAMES_THE_FIELD, errors(at(5, 'sd-'))),
  departs(10, PIPELINE, NAMES_THE_FIELD, errors(at(5, 'teardown'))),
  departs(11, PIPELINE, NAMES_THE_FIELD, { partial: { warnMessages: [at(5, 'screwdriver.cd/odd')] } }),
  departs(12, PIPELINE, NAMES_THE_FIELD, errors(/^screwdriver\.yaml\S* error: .*empty/)),
  departs(15, JOB_TEMPLATE, NAMES_THE_FIELD, {
    set: { errors: [fault(undefined, 'description'), fault(undefined, 'maintainer'), fault(2, 'version')] },
  }),
  departs(16, JOB_TEMPLATE, NAMES_THE_FIELD, refusal(400, at(5, '"ns/none@1" does not exist'))),
  departs(17, JOB_TEMPLATE, NAMES_THE_FIELD, refusal(400, at(1, '\\['))),
  departs(20, PIPELINE_TEMPLATE, NAMES_THE_FIELD, { set: { errors: [fault(6, 'config', 'jobs')] } }),
  departs(21, PIPELINE_TEMPLATE, NAMES_THE_FIELD, refusal(400, at(1, '\\['))),
  departs(22, 'POST /v4/validator/pipelineTemplate', ALL_SPELLINGS, refusal(403, 'Insufficient scope')),
];
