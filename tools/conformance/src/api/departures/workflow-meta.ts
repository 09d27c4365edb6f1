import { departs } from '../departure';
import { plainCommit } from './host-profiles';
import { NO_HOST_PROFILES } from './reasons';

export default [
  departs(5, 'PUT /v4/builds/1', NO_HOST_PROFILES, { set: plainCommit('meta.commit') }),
  departs(24, 'POST /v4/events', NO_HOST_PROFILES, { set: plainCommit('meta.commit') }),
];
