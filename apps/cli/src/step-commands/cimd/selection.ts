import { FIELDS, type Item, type Items, refusal } from './item-file';

/** Takes Python's spelling of named groups, anchors and leading flags, since cimd's patterns are written for Python. */
export function compilePattern(pattern: string, { whole }: { whole: boolean }): RegExp {
  const [, flags = '', rest = ''] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(pattern) ?? [];
  const source = rest.replace(/\\.|\(\?P<|\(\?P=(\w+)\)/gs, (token, name?: string) => {
    if (name) return `\\k<${name}>`;
    return { '(?P<': '(?<', '\\A': '^', '\\Z': '$' }[token] ?? token;
  });
  try {
    const compiled = new RegExp(source, flags);
    return whole ? new RegExp(`^(?:${source})$`, flags) : compiled;
  } catch (error) {
    throw refusal(`The pattern is not valid. ${(error as Error).message}`);
  }
}

export function fieldNamed(field: string): (typeof FIELDS)[number] {
  const known = FIELDS.find((name) => name === field);
  if (!known) throw refusal(`"${field}" is not a field. There are: ${FIELDS.join(', ')}.`);
  return known;
}

/** The items whose key, or other field, matches the whole pattern. There must be one. */
export function select(items: Items, pattern: string, field = 'key'): [string, Item][] {
  const expression = compilePattern(pattern, { whole: true });
  const name = field === 'key' ? undefined : fieldNamed(field);
  const selected = [...items].filter(([key, item]) => {
    const text = name ? item[name] : key;
    return text !== undefined && expression.test(text);
  });
  if (selected.length === 0) throw refusal(`No item has a ${field} that matches "${pattern}".`);
  return selected;
}
