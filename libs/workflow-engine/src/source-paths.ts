const covers = (path: string, file: string): boolean => (path.endsWith('/') ? file.startsWith(path) : file === path);

/** Gives undefined if no changed file concerns the paths, and otherwise the path that included the first that does. */
export function matchSourcePaths(
  paths: readonly string[],
  changedFiles: readonly string[],
): { sourcePath?: string } | undefined {
  if (paths.length === 0) return {};
  const included = paths.filter((path) => !path.startsWith('!'));
  const excluded = paths.filter((path) => path.startsWith('!')).map((path) => path.slice(1));
  for (const file of changedFiles) {
    if (excluded.some((path) => covers(path, file))) continue;
    const sourcePath = included.findLast((path) => covers(path, file));
    if (sourcePath !== undefined || included.length === 0) return { sourcePath };
  }
  return undefined;
}
