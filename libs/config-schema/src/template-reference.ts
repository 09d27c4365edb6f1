import maxSatisfying from 'semver/ranges/max-satisfying';

const DEFAULT_NAMESPACE = 'default';

export const VERSION = /^\d+(\.\d+){0,2}$/;

/** `namespace/name`. A bare name is in the default namespace. */
export function qualifiedName({ name, namespace = DEFAULT_NAMESPACE }: { name: string; namespace?: string }): string {
  return name.includes('/') ? name : `${namespace}/${name}`;
}

export function splitName(qualified: string): { namespace: string; name: string } {
  const slash = qualified.indexOf('/');
  return { namespace: qualified.slice(0, slash), name: qualified.slice(slash + 1) };
}

/** Takes `node@stable` apart into `default/node` and `stable`. */
export function parseReference(reference: string): { name: string; versionOrTag?: string } {
  const [name = '', versionOrTag] = reference.split('@');
  return { name: qualifiedName({ name }), versionOrTag };
}

/** A tag gives its version; `1`, `1.2`, `1.2.3` and nothing give the highest version that matches. */
export function resolveVersion(
  versionOrTag: string | undefined,
  versions: readonly string[],
  tags: ReadonlyMap<string, string>,
): string | undefined {
  if (versionOrTag !== undefined && !VERSION.test(versionOrTag)) return tags.get(versionOrTag);
  return maxSatisfying(versions, versionOrTag ?? '*') ?? undefined;
}
