import type { Parameter, ParameterValue, Plan, RunParameters } from '@pawl/contracts';

const field = (object: unknown, name: string): unknown =>
  typeof object === 'object' && object !== null && Object.hasOwn(object, name)
    ? (object as Record<string, unknown>)[name]
    : undefined;

function textOf(given: unknown): string | undefined {
  const value = field(given, 'value') ?? given;
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean' ? `${value}` : undefined;
}

function defaultOf(parameter: Parameter): string {
  return textOf([field(parameter, 'value') ?? parameter].flat()[0]) ?? '';
}

function resolve(declared: Record<string, Parameter>, sources: readonly unknown[]): Record<string, ParameterValue> {
  return Object.fromEntries(
    Object.entries(declared).map(([name, parameter]) => {
      const value = sources.map((source) => textOf(field(source, name))).find((text) => text !== undefined);
      return [name, { value: value ?? defaultOf(parameter), default: defaultOf(parameter) }];
    }),
  );
}

/** Each declared parameter takes its value from the first source that has one, or else its default. */
export function resolveParameters(plan: Plan, sources: readonly unknown[]): RunParameters | undefined {
  const all = new Map<string, RunParameters[string]>(Object.entries(resolve(plan.parameters, sources)));
  for (const { name, variants } of plan.jobs) {
    const { parameters = {} } = variants[0];
    if (Object.keys(parameters).length === 0) continue;
    const ofJob = sources.map((source) => field(source, name));
    all.set(name, { ...all.get(name), ...resolve(parameters, ofJob) });
  }
  return all.size > 0 ? Object.fromEntries(all) : undefined;
}
