import { departs, refusal } from '../departure';
import { BUILD_LISTS_ITS_RUN, NAMES_THE_FIELD, NO_500 } from './reasons';

const brokenYaml = refusal(400, /^Template has invalid format: .* sd-template\.yaml:1:4: error: /);

export default [
  departs(8, 'POST /v4/events', NAMES_THE_FIELD, refusal(400, /^Invalid request payload JSON format: \w/)),
  departs(11, 'POST /v4/templates', NO_500, brokenYaml),
  departs(12, 'POST /v4/pipeline/template', NO_500, brokenYaml),
  departs(19, 'GET /v4/events/1/builds', BUILD_LISTS_ITS_RUN, { status: 200, partial: [{ id: 1, status: 'QUEUED' }] }),
];
