import { isMap, type SourceFile, SourceText, YamlFile } from '@pawl/config-schema';

/** Reads YAML, JSON, or lines of `key=value`, as the name's ending says. An error never quotes the file's content. */
export function parseVariableFile(source: SourceFile): Record<string, unknown> {
  const refuse = (why: string, line?: number): Error =>
    new Error(`${source.name}${line === undefined ? '' : `, line ${line},`} ${why}.`);
  if (/\.(ya?ml|json)$/i.test(source.name)) {
    const {
      value = {},
      problems: [problem],
    } = new YamlFile(source);
    if (problem) throw refuse(`cannot be read (${problem.code})`, problem.at?.line);
    if (!isMap(value)) throw refuse('must hold a map of names and values');
    return JSON.parse(JSON.stringify(value)) as Record<string, unknown>;
  }
  const { text, problem } = new SourceText(source);
  if (problem) throw refuse(`cannot be read: ${problem.message}`, problem.at?.line);
  const entries = text.split('\n').flatMap((line, index) => {
    if (/^\s*(#|$)/.test(line)) return [];
    const equals = line.indexOf('=');
    if (equals < 1) throw refuse('is not of the form key=value', index + 1);
    const value = line.slice(equals + 1);
    return [
      [
        line
          .slice(0, equals)
          .trim()
          .replace(/^export\s+/, ''),
        plainValue(value),
      ] as const,
    ];
  });
  return Object.fromEntries(entries);
}

/** As in a .env file: without its quotes, or else without a comment at its end. */
const plainValue = (text: string): string =>
  /^(["'])(.*?)\1(\s+#.*)?$/.exec(text.trim())?.[2] ?? (text.split(/\s#/, 1)[0] ?? '').trim();

/** `{a: {b: [1]}}` gives `a`, `a_b` and `a_b_0`, each as JavaScript turns its value into text. */
export function flatten(values: Record<string, unknown>): Map<string, string> {
  const flat = new Map<string, string>();
  const textOf = (value: unknown): string => {
    if (Array.isArray(value)) return value.map(textOf).join(',');
    return isMap(value) ? '[object Object]' : String((value as string | number | boolean | null) ?? '');
  };
  const add = (name: string, value: unknown): void => {
    flat.set(name, textOf(value));
    if (typeof value !== 'object' || value === null) return;
    for (const [key, member] of Object.entries(value)) add(`${name}_${key}`, member);
  };
  for (const [name, value] of Object.entries(values)) add(name, value);
  return flat;
}
