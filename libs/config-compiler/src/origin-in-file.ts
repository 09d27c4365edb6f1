import type { Locator, Path } from '@pawl/config-schema';
import type { ValueOrigin } from '@pawl/contracts';

export function originInFile(locator: Locator, path: Path): ValueOrigin {
  const { file, at } = locator.locate(path, 'key');
  return { kind: 'file', file, line: at?.line ?? 1 };
}
