import { departs } from '../departure';
import { DEFAULT_NAMESPACE_ONLY, NEVER_REUSED, PIPELINE_TOKEN_PUBLISHES, SEMVER_ORDER } from './reasons';

const PUBLISH = 'POST /v4/templates';
const VERSIONS = 'GET /v4/templates/ns%2Ft';
const alsoPipelines = { set: { 'data.need.0.selection': ['build', 'pipeline'] } };
const version = (number: string, latest: boolean, trusted: boolean): object => ({ version: number, latest, trusted });

export default [
  departs(11, PUBLISH, PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  departs(12, PUBLISH, PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  departs(13, PUBLISH, PIPELINE_TOKEN_PUBLISHES, { status: 201, partial: { version: '1.0.1', pipelineId: 1 } }),
  departs(16, PUBLISH, DEFAULT_NAMESPACE_ONLY, {
    status: 201,
    partial: { namespace: 'default', name: 't', pipelineId: 2 },
  }),
  departs(20, 'PUT /v4/templates/ns%2Ft/tags', PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  // From here on, the token's 1.0.1 is among the versions.
  departs(27, PUBLISH, PIPELINE_TOKEN_PUBLISHES, { set: { version: '1.0.2' } }),
  departs(29, VERSIONS, PIPELINE_TOKEN_PUBLISHES, {
    partial: [
      version('1.0.2', false, true),
      version('1.1.1', true, false),
      version('1.1.0', false, true),
      version('1.0.1', false, false),
      version('1.0.0', false, false),
    ],
  }),
  departs(32, 'DELETE /v4/templates/ns%2Ft/tags', PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  departs(47, VERSIONS, SEMVER_ORDER, {
    partial: [
      version('1.0.2', false, true),
      version('1.1.0', true, true),
      version('1.0.1', false, false),
      version('1.0.0', false, false),
    ],
  }),
  departs(48, PUBLISH, NEVER_REUSED, { set: { version: '1.1.2' } }),
  departs(52, PUBLISH, NEVER_REUSED, { set: { version: '1.0.3' } }),
];
