import { departs, refusal } from '../departure';
import { DEFAULT_NAMESPACE_ONLY, NO_500 } from './reasons';

export default [
  departs(13, 'GET /v4/templates/lib/1', DEFAULT_NAMESPACE_ONLY, refusal(404, 'Template lib@1 does not exist')),
  departs(14, 'GET /v4/templates/lib', DEFAULT_NAMESPACE_ONLY, refusal(404, 'Template does not exist')),
  departs(20, 'GET /v4/templates?distinct', NO_500, {
    status: 200,
    response: ['nodejs', 'go', 'default'].map((namespace) => ({ namespace })),
  }),
  departs(37, 'GET /v4/templates?sortBy', NO_500, refusal(400, /^Invalid request query input: "sortBy"/)),
];
