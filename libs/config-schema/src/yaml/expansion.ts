import { LIMITS } from '../limits';

/** Says which limit a value exceeds once its aliases are followed, without building the expanded value. */
export function exceededExpansionLimit(root: unknown): string | undefined {
  let values = 0;
  let characters = 0;
  const visit = (value: unknown, depth: number): string | undefined => {
    if (++values > LIMITS.expandedValues) return `the file expands to more than ${LIMITS.expandedValues} values`;
    if (typeof value === 'string') characters += value.length;
    if (characters > LIMITS.expandedCharacters)
      return `the file expands to more than ${LIMITS.expandedCharacters / 1024 / 1024} MiB`;
    if (typeof value !== 'object' || value === null) return undefined;
    if (depth >= LIMITS.nesting) return `values are nested more than ${LIMITS.nesting} deep, or an alias holds itself`;
    if (!Array.isArray(value)) for (const key of Object.keys(value)) characters += key.length;
    for (const member of Object.values(value)) {
      const exceeded = visit(member, depth + 1);
      if (exceeded) return exceeded;
    }
    return undefined;
  };
  return visit(root, 0);
}
