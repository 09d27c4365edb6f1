import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';

/** The named files, and those below the named folders whose names match. */
export function caseFiles(paths: string[], pattern: RegExp): string[] {
  return paths.flatMap((given) =>
    statSync(given).isDirectory()
      ? readdirSync(given, { recursive: true, encoding: 'utf8' })
          .filter((file) => pattern.test(file))
          .sort()
          .map((file) => path.join(given, file))
      : [given],
  );
}
