import { departs, refusal } from '../departure';
import { plainCommit, plainPerson, plainRun } from './host-profiles';
import { EMPTY_RUN_IS_SKIPPED, NAMES_THE_FIELD, NO_500, NO_HOST_PROFILES } from './reasons';

export default [
  departs(6, 'GET /v4/builds/2', NO_HOST_PROFILES, { set: plainCommit('meta.commit') }),
  departs(8, 'POST /v4/events', NO_HOST_PROFILES, { set: plainPerson('creator') }),
  departs(10, 'POST /v4/events', NO_HOST_PROFILES, { set: { ...plainRun, pr: { prSource: 'branch' } } }),
  departs(38, 'POST /v4/events', NAMES_THE_FIELD, refusal(404, 'Pipeline 9 does not exist')),
  departs(39, 'POST /v4/events', NO_500, refusal(404, 'Build does not exist')),
  departs(41, 'GET /v4/pipelines/1/events', EMPTY_RUN_IS_SKIPPED, { set: { '0.status': 'SKIPPED' } }),
];
