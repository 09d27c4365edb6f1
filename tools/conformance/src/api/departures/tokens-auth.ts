import { departs } from '../departure';
import { NO_500, PLAIN_USER_NAMES, QUIRK } from './reasons';

const exchanged = (step: number, claims: Record<string, unknown>): ReturnType<typeof departs> =>
  departs(step, 'GET /v4/auth/token', PLAIN_USER_NAMES, {
    claims: { ...claims, scmContext: undefined, scmUserId: undefined },
  });
const alice = { username: 'alice', scope: ['user'] };

export default [
  departs(4, 'GET /v4/auth/contexts', PLAIN_USER_NAMES, {
    response: [{ context: 'guest', displayName: 'Guest Access', autoDeployKeyGeneration: false, readOnly: false }],
  }),
  exchanged(9, alice),
  exchanged(16, alice),
  exchanged(24, { username: 'alice', scope: ['pipeline'], pipelineId: 1 }),
  departs(30, 'DELETE /v4/pipelines/1/tokens', NO_500, { status: 204, response: '' }),
  exchanged(33, { username: 'root', scope: ['user', 'admin'] }),
  departs(35, 'GET /v4/auth/token', QUIRK, { response: { token: '<jwt>' }, claims: alice }),
  exchanged(37, { username: 1, scope: ['build', 'impersonated'] }),
];
