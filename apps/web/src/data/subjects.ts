const KINDS: Record<string, string> = { pipelines: 'pipeline', events: 'run', builds: 'build' };

/** The subjects whose change makes the answer at this address out of date. One that ends in ":" stands for its kind. */
export function watchedBy(address: string): string[] {
  const [, , collection = '', id = '', rest] = address.split(/[/?]/);
  if (collection === 'registry')
    return /\/(usage|metrics)(\?|$)/.test(address) ? ['template:', 'pipeline:'] : ['template:'];
  // A restart in another run of the group changes only that run and the pipeline.
  if (collection === 'events' && rest === 'why') return [`run:${id}`, 'pipeline:'];
  const kind = KINDS[collection];
  return kind ? [`${kind}:${/^\d+$/.test(id) ? id : ''}`] : [];
}

export function isAffected(watched: readonly string[], changed: readonly string[]): boolean {
  return watched.some((each) =>
    changed.some((subject) => (each.endsWith(':') ? subject.startsWith(each) : subject === each)),
  );
}
