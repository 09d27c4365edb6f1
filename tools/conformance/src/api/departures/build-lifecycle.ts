import { departs, refusal } from '../departure';
import { plainCommit, plainRun } from './host-profiles';
import { NO_HOST_PROFILES, NO_TEMPORAL_TOKENS, OWN_STEPS, PLAIN_USER_NAMES, QUIRK } from './reasons';

const steps = (launcher: object, test: object): object[] =>
  [
    { name: 'sd-setup-launcher', ...launcher },
    { name: 'sd-setup-scm' },
    { name: 'sd-setup-screwdriver-cache-bookend' },
    { name: 'test', command: 'echo t', ...test },
    { name: 'sd-teardown-screwdriver-artifact-bookend' },
    { name: 'sd-teardown-screwdriver-cache-bookend' },
  ].map((step, index) => ({ id: index + 1, buildId: 1, ...step }));

const launched = { startTime: '2020-01-01T00:00:00.000Z' };
const tested = { code: 0, startTime: '<time>', endTime: '2020-01-01T00:00:05.000Z', lines: 12 };
const claims = { username: 1, scope: ['build'], pipelineId: 1, jobId: 1, eventId: 1, isPR: false };

export default [
  departs(3, 'POST /v4/events', NO_HOST_PROFILES, { set: plainRun }),
  departs(4, 'POST /v4/builds/1/token', PLAIN_USER_NAMES, { claims }),
  departs(5, 'GET /v4/builds/1', OWN_STEPS, { set: { ...plainCommit('meta.commit'), steps: steps({}, {}) } }),
  departs(6, 'PUT /v4/builds/1/steps/sd-setup-launcher', OWN_STEPS, { set: { id: 1 } }),
  ...[11, 13, 14].map((step) => departs(step, 'PUT /v4/builds/1/steps/test', OWN_STEPS, { set: { id: 4 } })),
  departs(16, 'PUT /v4/builds/1/steps/test', NO_TEMPORAL_TOKENS, { set: { 'data.need.0.selection': ['build'] } }),
  departs(17, 'GET /v4/builds/1/steps/test', OWN_STEPS, { set: { id: 4 } }),
  departs(18, 'GET /v4/builds/1/steps', OWN_STEPS, { response: steps(launched, tested) }),
  departs(22, 'PUT /v4/builds/1', OWN_STEPS, {
    set: { steps: steps({ ...launched, code: 130, endTime: '<time>' }, tested) },
  }),
  departs(23, 'GET /v4/events/1', NO_HOST_PROFILES, { set: plainRun }),
  departs(25, 'PUT /v4/builds/1/steps/test', QUIRK, refusal(403, 'The build has ended')),
  departs(51, 'GET /v4/builds/statuses', NO_HOST_PROFILES, { set: plainCommit('0.builds.0.meta.commit') }),
];
