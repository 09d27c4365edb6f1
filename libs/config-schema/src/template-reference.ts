import maxSatisfying from 'semver/ranges/max-satisfying';

const DEFAULT_NAMESPACE = 'default';

/** `namespace/name`. A bare name is in the default namespace. */
export function qualifiedName({ name, namespace = DEFAULT_NAMESPACE }: { name: string; namespace?: string }): string {
  return name.includes('/') ? name : `${namespace}/${name}`;
}

export function splitName(qualified: string): { namespace: string; name: string } {
  const slash = qualified.indexOf('/');
  return { namespace: qualified.slice(0, slash), name: qualified.slice(slash + 1) };
}

/** A tag gives its version; `1`, `1.2`, `1.2.3` and nothing give the highest version that matches. */
export function resolveVersion(
  versionOrTag: string | undefined,
  versions: readonly string[],
  tags: ReadonlyMap<string, string>,
): string | undefined {
  if (versionOrTag !== undefined && !/^\d+(\.\d+){0,2}$/.test(versionOrTag)) return tags.get(versionOrTag);
  return maxSatisfying(versions, versionOrTag ?? '*') ?? undefined;
}
