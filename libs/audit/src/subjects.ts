import type { StoredEvent } from '@pawl/contracts';

const FIELDS = { pipeline: 'pipelineId', job: 'jobId', run: 'runId', build: 'buildId', user: 'username' };

interface Fields {
  [field: string]: unknown;
  name?: string;
  /** Of a token. */
  owner?: Record<string, unknown>;
  templates?: { name: string }[];
}

/** What an event is about, such as `pipeline:3`, `run:12` or `template:platform/node`. */
export function subjectsOf({ type, data }: StoredEvent): string[] {
  const fields = data as unknown as Fields;
  const subjects = Object.entries(FIELDS).flatMap(([kind, field]) => {
    const value = fields[field] ?? (type.startsWith('Token') ? fields.owner?.[field] : undefined);
    return typeof value === 'number' || typeof value === 'string' ? `${kind}:${value}` : [];
  });
  const templates = type.startsWith('Template') ? [fields] : (fields.templates ?? []);
  return [...new Set([...subjects, ...templates.map(({ name }) => `template:${name}`)])];
}

/** Text that the stored JSON of every event about the subject contains, so that a database can pass over the others. */
export function markerOf(subject: string): string {
  const [kind = '', value = ''] = subject.split(/:(.*)/s);
  const isId = kind !== 'user' && kind !== 'template';
  return isId ? `"${FIELDS[kind as keyof typeof FIELDS]}":${value}` : JSON.stringify(value);
}
