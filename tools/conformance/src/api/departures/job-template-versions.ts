import { departs, type Expectation } from '../departure';
import { PATCH_HONOURED, SEMVER_ORDER } from './reasons';

const PUBLISH = 'POST /v4/templates';
const READ = 'GET /v4/templates/ns%2Ft';
const gives = (version: string): Expectation => ({ set: { version } });
const used = (job: string): string => `jobs.${job}.0.environment.SD_TEMPLATE_VERSION`;

export default [
  departs(6, PUBLISH, PATCH_HONOURED, gives('1.0.7')),
  departs(7, PUBLISH, PATCH_HONOURED, gives('1.0.8')),
  departs(8, PUBLISH, PATCH_HONOURED, gives('1.2.5')),
  departs(9, PUBLISH, PATCH_HONOURED, gives('1.2.6')),
  departs(11, PUBLISH, PATCH_HONOURED, gives('1.2.7')),
  departs(15, `${READ}/1`, PATCH_HONOURED, gives('1.2.7')),
  departs(16, `${READ}/1.0`, PATCH_HONOURED, gives('1.0.8')),
  departs(21, READ, PATCH_HONOURED, {
    set: {
      '0.version': '1.2.7',
      '2.version': '1.2.6',
      '3.version': '1.2.5',
      '4.version': '1.0.8',
      '5.version': '1.0.7',
    },
  }),
  departs(22, `${READ}?count`, PATCH_HONOURED, { set: { '0.version': '1.0.7', '1.version': '1.0.8' } }),
  departs(25, 'PUT /v4/templates/ns%2Ft/tags/stable', PATCH_HONOURED, {
    body: { version: '1.2.5' },
    ...gives('1.2.5'),
  }),
  departs(30, `${READ}/stable`, PATCH_HONOURED, gives('1.2.5')),
  departs(32, `${READ}/tags`, PATCH_HONOURED, { set: { '1.version': '1.2.5' } }),
  departs(36, 'POST /v4/validator', PATCH_HONOURED, {
    set: { [used('a')]: '1.2.7', [used('b')]: '1.2.7', [used('c')]: '1.2.5' },
  }),
  departs(38, PUBLISH, SEMVER_ORDER, { set: { latest: true } }),
  departs(39, 'GET /v4/templates/ns%2Fu/1', SEMVER_ORDER, { set: { latest: true } }),
];
