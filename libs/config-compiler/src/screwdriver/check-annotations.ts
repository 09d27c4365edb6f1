import {
  ANNOTATION_PREFIX,
  closest,
  JOB_ANNOTATIONS,
  PIPELINE_ANNOTATIONS,
  quote,
  type Report,
} from '@pawl/config-schema';
import { errorAt, type Site, warningAt } from './layer';

const LEVELS = {
  job: { known: JOB_ANNOTATIONS, other: PIPELINE_ANNOTATIONS, move: 'move it to "annotations" at the top of the file' },
  pipeline: { known: PIPELINE_ANNOTATIONS, other: JOB_ANNOTATIONS, move: 'move it to a job, or to "shared"' },
};

export function checkAnnotations(
  level: keyof typeof LEVELS,
  annotations: Record<string, unknown> | undefined,
  siteOf: (name: string) => Site,
  report: Report,
  complain = errorAt,
): void {
  const { known, other, move } = LEVELS[level];
  for (const [name, value] of Object.entries(annotations ?? {})) {
    const rule = known.get(name);
    const fault = rule?.(value);
    if (fault) {
      const code = name.endsWith('buildPeriodically') ? 'bad-schedule' : 'bad-annotation';
      warningAt(report, code, siteOf(name), `the value of ${name} cannot be used: ${fault}`);
    }
    if (rule) continue;
    if (level === 'job' && name.startsWith(`${ANNOTATION_PREFIX}sdAdmin`)) {
      complain(report, 'reserved-name', siteOf(name), `${quote(name)} is reserved for administrators`, { onKey: true });
    } else if (other.has(name)) {
      const message = `${name} has no effect on a ${level}`;
      warningAt(report, 'misplaced-annotation', siteOf(name), message, { onKey: true, help: move });
    } else {
      // Other prefixes are free for anyone's use, unless the rest shows that Screwdriver's was meant.
      const prefixed = ANNOTATION_PREFIX + name.slice(name.indexOf('/') + 1);
      if (prefixed !== name && !(known.has(prefixed) && /^[^/]*$|^[^/]*screw/i.test(name))) continue;
      const help = (): string | undefined => {
        const guess = known.has(prefixed) ? prefixed : closest(prefixed, known.keys());
        return guess && `did you mean "${guess}"?`;
      };
      const message = `${quote(name)} is not a known annotation, so it has no effect`;
      warningAt(report, 'unknown-annotation', siteOf(name), message, { onKey: true, help });
    }
  }
}
