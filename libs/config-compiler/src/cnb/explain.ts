import type { Path } from '@pawl/config-schema';
import type { ExplainedValue, JobVariant, ValueOrigin } from '@pawl/contracts';
import { locationOf, type Node, type TreeLocator, valueOf } from './tree';

/** Fields whose entries are shown one by one. */
const ITEMIZED = ['docker', 'runner', 'git', 'env', 'label', 'imports'];
const STAGES = ['stages', 'failStages', 'endStages'];

function originOf(node: Node): ValueOrigin {
  const { file, at } = locationOf(node, 'key');
  return { kind: 'file', file, line: at?.line ?? 1 };
}

function explained(field: string, node: Node, name?: string): ExplainedValue {
  const overrode: ExplainedValue['overrode'] = [];
  for (let lost = node.overrode; lost; lost = lost.overrode)
    overrode.push({ value: valueOf(lost), origin: originOf(lost) });
  return { field, name, value: valueOf(node), origin: originOf(node), overrode };
}

/** Every value of a pipeline, with the file and line that gave it and those of the includes that it overrode. */
export function explainPipeline(
  variant: JobVariant,
  path: Path,
  stepPaths: ReadonlyMap<string, Path>,
  tree: TreeLocator,
): ExplainedValue[] {
  const { branch, event, image, build } = variant.cnb ?? {};
  const { node } = tree.follow(path);
  const values: ExplainedValue[] = [
    {
      field: 'event',
      value: `${event} on ${branch}`,
      origin: originOf(tree.follow(path.slice(0, 2)).node),
      overrode: [],
    },
  ];
  if (!build && !tree.follow([...path, 'docker', 'image']).exact)
    values.push({ field: 'docker', name: 'image', value: image?.name, origin: { kind: 'default' }, overrode: [] });
  for (const [field, member] of node.content as Map<string, Node>) {
    const { content } = member;
    if (STAGES.includes(field)) continue;
    if (ITEMIZED.includes(field) && content instanceof Map)
      for (const [name, each] of content) values.push(explained(field, each, name));
    else if (ITEMIZED.includes(field) && Array.isArray(content))
      for (const each of content) values.push(explained(field, each));
    else values.push(explained(field, member));
  }
  for (const { name, command } of variant.commands) {
    const stepPath = stepPaths.get(name);
    if (stepPath)
      values.push({ ...explained(String(stepPath[path.length]), tree.follow(stepPath).node, name), value: command });
  }
  return values;
}
