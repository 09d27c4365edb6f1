export interface Rules {
  /** Whether the expected value lists only some fields. */
  partial: boolean;
  /** Names that a resource may not add to the recorded ones. */
  reserved: ReadonlySet<string>;
}

const PLACEHOLDERS: Record<string, (value: unknown) => boolean> = {
  '<time>': (value) => typeof value === 'string' && /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/.test(value),
  '<epoch-ms>': (value) => typeof value === 'number' && Math.abs(value - Date.now()) < 3_600_000,
  '<jwt>': (value) => typeof value === 'string' && /^[\w-]+\.[\w-]+\.[\w-]+$/.test(value),
  '<token>': (value) => typeof value === 'string' && /^\S{20,}$/.test(value),
  '<script>': (value) => typeof value === 'string' && value !== '',
};

const isFields = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof RegExp);

const show = (value: unknown): string =>
  value === undefined ? 'nothing' : (value instanceof RegExp ? String(value) : JSON.stringify(value)).slice(0, 200);

function matches(want: unknown, got: unknown): boolean {
  if (want instanceof RegExp) return typeof got === 'string' && want.test(got);
  if (typeof want !== 'string') return want === got;
  const badge = /^<svg:(.*)>$/.exec(want)?.[1];
  if (badge) return typeof got === 'string' && got.includes('<svg') && got.includes(`aria-label="${badge}"`);
  return Object.hasOwn(PLACEHOLDERS, want) ? PLACEHOLDERS[want]?.(got) === true : want === got;
}

/**
 * Lists where an answer departs from what is expected. A resource (the body, an entry of the list that is the body, or
 * anything with an id) may have fields of Pawl's own. Everything else, such as metadata, must be exactly as expected.
 */
export function mismatches(want: unknown, got: unknown, rules: Rules, at = ''): string[] {
  if (Array.isArray(want) && Array.isArray(got)) {
    if (want.length !== got.length)
      return [`${at || 'body'}: expected ${want.length} entries, got ${got.length}: ${show(got)}`];
    return want.flatMap((entry, index) => mismatches(entry, got[index], rules, `${at}[${index}]`));
  }
  if (!isFields(want) || !isFields(got))
    return matches(want, got) ? [] : [`${at || 'body'}: expected ${show(want)}, got ${show(got)}`];

  const isTop = /^(\.rows)?(\[\d+\])?$/.test(at);
  const mayAdd = (key: string): boolean => (isTop ? rules.partial || !rules.reserved.has(key) : 'id' in want);
  const keys = new Set([...Object.keys(want), ...Object.keys(got).filter((key) => !mayAdd(key))]);
  return [...keys].flatMap((key) => mismatches(want[key], got[key], rules, `${at}.${key}`));
}
