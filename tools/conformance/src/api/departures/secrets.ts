import { departs, refusal } from '../departure';
import { ADMIN_OF_EVERY_PIPELINE, ONLY_LISTED_SECRETS } from './reasons';

export default [
  departs(19, 'GET /v4/pipelines/1/secrets', ADMIN_OF_EVERY_PIPELINE, {
    status: 200,
    partial: ['UNLISTED', 'OPEN', 'KEY'].map((name) => ({ name, value: undefined })),
  }),
  departs(26, 'GET /v4/secrets/3', ONLY_LISTED_SECRETS, refusal(403, /does not list the secret UNLISTED$/)),
];
