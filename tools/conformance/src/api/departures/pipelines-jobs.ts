import { departs, refusal } from '../departure';
import { ANY_GIT_HOST, KNOWN_PULL_REQUESTS, NAMES_THE_FIELD, NO_500, NO_MADE_UP_JOB } from './reasons';

const place = { scmUri: 'git.test:acme/app:main', scmContext: 'git:git.test' };
// Neither the made-up job nor that of the pull request has used up an id.
const lintId = { set: { '0.id': 5 } };

export default [
  departs(3, 'POST /v4/pipelines', ANY_GIT_HOST, { set: { ...place, templateVersionId: undefined } }),
  departs(5, 'POST /v4/pipelines', ANY_GIT_HOST, {
    set: { message: /^The repository https:\/\/git\.test\/acme\/none\.git cannot be read: / },
  }),
  departs(6, 'POST /v4/pipelines', NAMES_THE_FIELD, { set: { message: /^checkoutUrl must be a Git URL/ } }),
  departs(7, 'GET /v4/pipelines/1', ANY_GIT_HOST, { set: place }),
  departs(16, 'GET /v4/pipelines/3', NO_500, refusal(403, 'User guest does not have pull access for this pipeline')),
  departs(26, 'GET /v4/pipelines/4/jobs', NO_MADE_UP_JOB, { response: [] }),
  departs(48, 'GET /v4/pipelines/1/jobs?type=pr', KNOWN_PULL_REQUESTS, { response: [] }),
  departs(53, 'GET /v4/pipelines/1/jobs?type=pipeline', NO_MADE_UP_JOB, lintId),
  departs(55, 'GET /v4/pipelines/1/jobs?jobName=lint', NO_MADE_UP_JOB, lintId),
];
