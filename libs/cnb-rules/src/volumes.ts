import { didYouMean, enumerate, quote } from '@pawl/config-schema';

const TYPES = ['read-write', 'read-only', 'copy-on-write', 'copy-on-write-read-only', 'data'] as const;
const SHORT_FORMS = new Map([
  ['rw', 'read-write'],
  ['ro', 'read-only'],
  ['cow', 'copy-on-write'],
]);

export interface Volume {
  group: string;
  /** Absolute, or relative to the workspace. */
  path: string;
  type: (typeof TYPES)[number];
}

/** Reads `PATH`, `PATH:TYPE` or `GROUP:PATH:TYPE`. */
export function parseVolume(text: string): Volume | { fault: string; help?: string } {
  const parts = text.split(':').map((part) => part.trim());
  const hasGroup = parts.length > 2 || /^\.?\//.test(parts[1] ?? '');
  const [group = '', path = '', written = 'copy-on-write'] = hasGroup ? parts : ['', ...parts];
  if (parts.length > 3 || path === '') return { fault: `the volume ${quote(text)} is not [GROUP:]PATH[:TYPE]` };
  const type = TYPES.find((each) => each === (SHORT_FORMS.get(written) ?? written));
  if (type) return { group, path, type };
  return {
    fault: `${quote(written)} is not a type of volume`,
    help: didYouMean(written, TYPES) ?? `the types are ${enumerate(TYPES)}`,
  };
}
