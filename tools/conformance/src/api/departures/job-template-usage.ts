import { departs } from '../departure';
import { NO_MADE_UP_JOB, TEMPLATE_ID_AT_ONCE } from './reasons';

export default [
  departs(7, 'GET /v4/jobs/2', TEMPLATE_ID_AT_ONCE, { set: { templateId: 1 } }),
  departs(24, 'GET /v4/pipelines/2/jobs', NO_MADE_UP_JOB, {
    partial: [{ name: 'main', templateId: 2, archived: false }],
  }),
];
