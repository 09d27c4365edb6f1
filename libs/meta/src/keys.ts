const fieldsOf = (value: unknown): Map<string, unknown> =>
  new Map(typeof value === 'object' && value !== null ? Object.entries(value) : []);

/** A key is names joined by dots. */
export function getKey(meta: unknown, key: string): unknown {
  return key.split('.').reduce((value, name) => fieldsOf(value).get(name), meta);
}

export function setKey(meta: unknown, key: string, value: unknown): Record<string, unknown> {
  const [name = '', ...rest] = key.split('.');
  const fields = fieldsOf(meta);
  return Object.fromEntries(
    fields.set(name, rest.length > 0 ? setKey(fields.get(name), rest.join('.'), value) : value),
  );
}
