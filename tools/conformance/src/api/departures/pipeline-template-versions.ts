import { departs } from '../departure';
import {
  ALL_SPELLINGS,
  NAMES_THE_FIELD,
  NO_500,
  PATCH_HONOURED,
  PIPELINE_TEMPLATE_RANGES,
  QUIRK,
  SEMVER_ORDER,
  USAGE_OF_BOTH_KINDS,
} from './reasons';

const PUBLISH = 'POST /v4/pipeline/template';
const ONE = 'GET /v4/pipeline/template/ns/p';
const LIST = 'GET /v4/pipeline/templates';
const MANY = `${LIST}/ns/p`;
const VALIDATE = 'POST /v4/validator';
const VERSIONS = ['1.2.6', '2.0.1', '2.0.0', '1.2.5', '1.0.8', '1.0.7', '1.0.1', '1.0.0'];
const UNUSED = { jobs: { count: 0 }, builds: { count: 0 }, pipelines: { count: 0 } };
// Step 11 publishes in Pawl.
const laterLatest = { set: { latestVersion: '2.0.1' } };
const resolvesTo = (templateVersionId: number): object => ({ partial: { templateVersionId, errors: undefined } });
const missing = (reference: string): object => ({
  partial: {
    errors: [new RegExp(`^screwdriver.yaml:1:11: error: the pipeline template "ns/p@${reference}" does not exist`)],
  },
});

export default [
  departs(4, LIST, QUIRK, { status: 200, response: [] }),
  departs(7, PUBLISH, PATCH_HONOURED, { set: { version: '1.0.7' } }),
  departs(8, PUBLISH, PATCH_HONOURED, { set: { version: '1.0.8' } }),
  departs(9, PUBLISH, PATCH_HONOURED, { set: { version: '1.2.5' } }),
  departs(11, PUBLISH, NO_500, { status: 201, partial: { version: '2.0.1' } }),
  departs(12, PUBLISH, PATCH_HONOURED, { set: { version: '1.2.6' } }),
  departs(15, ONE, NO_500, laterLatest),
  departs(16, 'GET /v4/pipeline/template/1', NO_500, laterLatest),
  departs(17, `${ONE}/1.0.1`, NO_500, laterLatest),
  departs(18, `${ONE}/1.0`, PIPELINE_TEMPLATE_RANGES, { status: 200, partial: { version: '1.0.8' } }),
  departs(20, `${MANY}/versions`, PATCH_HONOURED, { set: { '0.version': '1.2.6' } }),
  departs(21, `${MANY}/versions`, PATCH_HONOURED, { partial: VERSIONS.map((version) => ({ version })) }),
  departs(22, `${MANY}/versions`, PATCH_HONOURED, { set: { '0.version': '1.0.7', '1.version': '1.0.8' } }),
  departs(25, 'PUT', QUIRK, { set: { message: 'PipelineTemplate ns/p@9.0.0 not found' } }),
  departs(31, LIST, SEMVER_ORDER, { set: { '0.latestVersion': '1.10.0', '1.latestVersion': '2.0.1' } }),
  departs(34, `${LIST}?count`, QUIRK, { status: 200, response: [] }),
  departs(36, `${LIST}?search`, QUIRK, { response: { count: 0, rows: [] } }),
  departs(37, MANY, ALL_SPELLINGS, {
    status: 200,
    partial: { id: 1, name: 'p', description: 'd', latestVersion: '2.0.1' },
  }),
  departs(38, `${MANY}/stable`, ALL_SPELLINGS, { status: 200, partial: [{ id: 1, name: 'p', version: '1.0.0' }] }),
  departs(39, `${MANY}/metrics`, USAGE_OF_BOTH_KINDS, {
    status: 200,
    partial: VERSIONS.map((version) => ({ version, metrics: UNUSED })),
  }),
  departs(45, VALIDATE, NAMES_THE_FIELD, missing('latest')),
  departs(46, VALIDATE, NAMES_THE_FIELD, missing('9.0.0')),
  departs(47, VALIDATE, PIPELINE_TEMPLATE_RANGES, resolvesTo(8)),
  departs(48, VALIDATE, PIPELINE_TEMPLATE_RANGES, resolvesTo(8)),
  departs(49, VALIDATE, PIPELINE_TEMPLATE_RANGES, resolvesTo(4)),
];
