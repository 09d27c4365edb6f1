import fc from 'fast-check';

// None of these is an address, so no route can be sent anywhere by them.
const AWKWARD = [
  '',
  ' ',
  '\0',
  '\ud800',
  '../..',
  '%',
  "'; --",
  '__proto__',
  'constructor',
  '-1',
  '1e99',
  'é\u{1F600}',
  'x'.repeat(300),
  '{',
  'a: &a [*a]',
];
const FAMILIAR = [
  'main',
  'step',
  'stable',
  '1.0.0',
  'ns/shared',
  'shared',
  '~commit',
  'KEY',
  '1',
  '2026-01-01T00:00:00Z',
];

const text = fc.constantFrom(...FAMILIAR, ...AWKWARD);
const number = fc.constantFrom(1, 1, 1, 2, 0, -1, 0.5, 2 ** 31, 2 ** 53, 1e300);
export const anything = fc.oneof(text, number, fc.jsonValue({ maxDepth: 2 }));

/** Values that mostly fit a JSON Schema, so that they get past validation, and now and then do not. */
export function valuesOf(schema, depth = 0) {
  return depth > 4 ? anything : fc.oneof({ weight: 15, arbitrary: fitting(schema, depth) }, anything);
}

function fitting(schema, depth) {
  const inner = (each = {}) => valuesOf(each, depth + 1);
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return fc.oneof(...choices.map(inner));
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if ('const' in schema) return fc.constant(schema.const);
  switch (schema.type) {
    case 'string':
      return text;
    case 'integer':
    case 'number':
      return number;
    case 'boolean':
      return fc.boolean();
    case 'array':
      return fc.array(inner(schema.items), { maxLength: 3 });
    case 'object': {
      if (!schema.properties) return fc.dictionary(text, anything, { maxKeys: 3 });
      const fields = Object.fromEntries(Object.entries(schema.properties).map(([name, each]) => [name, inner(each)]));
      return fc.record(fields, { requiredKeys: schema.required ?? [] });
    }
    default:
      return anything;
  }
}
