import { departs, refusal } from '../departure';
import { ALL_SPELLINGS, NEVER_REUSED, PIPELINE_TOKEN_PUBLISHES, QUIRK } from './reasons';

const ONE = '/v4/pipeline/template/ns/p';
const MANY = '/v4/pipeline/templates/ns/p';
const alsoPipelines = { set: { 'data.need.0.selection': ['build', 'pipeline'] } };
const withoutVersions = { partial: { pipelineId: 1, latestVersion: undefined } };

export default [
  departs(11, 'POST /v4/pipeline/template', PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  departs(16, `PUT ${ONE}/tags`, PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  departs(24, `DELETE ${ONE}/tags`, ALL_SPELLINGS, { status: 204, response: '' }),
  departs(25, `DELETE ${ONE}/versions`, ALL_SPELLINGS, { status: 204, response: '' }),
  departs(28, `DELETE ${MANY}/tags`, PIPELINE_TOKEN_PUBLISHES, alsoPipelines),
  // Steps 24 and 25 have removed the tag and 1.0.0 already.
  departs(29, `DELETE ${MANY}/tags`, ALL_SPELLINGS, refusal(404, 'PipelineTemplate tag does not exist')),
  departs(38, `GET ${ONE}`, ALL_SPELLINGS, withoutVersions),
  departs(
    39,
    `DELETE ${MANY}/versions`,
    ALL_SPELLINGS,
    refusal(404, 'PipelineTemplate ns/p with version 1.0.0 does not exist'),
  ),
  departs(40, `GET ${ONE}`, QUIRK, withoutVersions),
  departs(46, `DELETE ${MANY}`, QUIRK, { set: { message: 'PipelineTemplate ns/p does not exist' } }),
  departs(47, 'POST /v4/pipeline/template', NEVER_REUSED, { set: { version: '1.0.1' } }),
];
