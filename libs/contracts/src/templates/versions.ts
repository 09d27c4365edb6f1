export const MAX_VERSION_DIGITS = 15;

/** Whether a reference is `1`, `1.2` or `1.2.3`, and not a tag. */
export const isVersionRange = (reference: string): boolean => /^\d+(\.\d+){0,2}$/.test(reference);

/** Text that sorts as versions do. The rank of a range, such as `1.2`, is a prefix of its versions' ranks. */
export function versionRank(range: string): string {
  return range
    .split('.')
    .map((part) => `${part.replace(/^0+/, '').padStart(MAX_VERSION_DIGITS, '0')}.`)
    .join('');
}

/**
 * How a table of versions answers a reference that is no tag: a range takes its highest version, and no reference
 * the one published last.
 */
export function versionQuery(range: string | undefined): {
  where: { rank?: { startsWith: string } };
  orderBy: { rank: 'desc' } | { id: 'desc' };
} {
  return range === undefined
    ? { where: {}, orderBy: { id: 'desc' } }
    : { where: { rank: { startsWith: versionRank(range) } }, orderBy: { rank: 'desc' } };
}
