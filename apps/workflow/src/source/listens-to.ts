import type { Plan } from '@pawl/contracts';

export function listensTo(plan: Plan, trigger: string, _branch: string): boolean {
  const [kind = ''] = trigger.split(':');
  return plan.graph.edges.some(
    ({ src }) => src === trigger || src.startsWith(`${kind}:/`) || (src === kind && /tag|release/.test(kind)),
  );
}
