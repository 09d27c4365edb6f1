import { splitName } from '@pawl/config-schema';
import type { TagResource } from '@pawl/contracts';
import type { TagRow } from './registry.view';

export function presentTag({ id, kind, name, tag, version, createTime }: TagRow): TagResource {
  return { id, createTime, ...splitName(name), tag, version, templateType: kind === 'job' ? 'JOB' : 'PIPELINE' };
}
