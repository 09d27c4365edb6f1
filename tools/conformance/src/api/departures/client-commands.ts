import { departs } from '../departure';
import { ALL_SPELLINGS, CLIENT_DEFECT, NEVER_REUSED } from './reasons';

const tagged = '{"namespace":"ns","name":"p","tag":"old","version":"1.0.0"}';
const deleted = (tail: string): { method: string; path: string; status: number }[] => [
  { method: 'DELETE', path: `/v4/pipeline/template/ns/p/${tail}`, status: 204 },
];

export default [
  departs(12, 'template-validate', CLIENT_DEFECT, { exit: 0, stdout: 'Template is valid' }, 'pawl'),
  departs(28, 'sd-template-tool publish', NEVER_REUSED, {
    stdout: 'Template ns/t@1.0.2 was successfully published and tagged as latest',
  }),
  departs(35, 'pipeline-template-tag', CLIENT_DEFECT, { exit: 0, stdout: tagged.replace('1.0.0', '1.0.1') }, 'pawl'),
  departs(36, 'pipeline-template-tag', CLIENT_DEFECT, { exit: 0, stdout: tagged }, 'pawl'),
  departs(38, 'pipeline-template-remove-tag', ALL_SPELLINGS, {
    requests: deleted('tags/old'),
    exit: 0,
    stdout: '{"namespace":"ns","name":"p","tag":"old"}',
  }),
  departs(39, 'pipeline-template-remove-version', ALL_SPELLINGS, {
    requests: deleted('versions/1.0.0'),
    exit: 0,
    stdout: '{"namespace":"ns","name":"p","version":"1.0.0"}',
  }),
];
