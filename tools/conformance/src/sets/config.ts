import path from 'node:path';
import { runChecker } from '../run-checker';
import type { ConformanceSet } from '../set';

export const run: ConformanceSet = ({ paths, recordings }) =>
  runChecker(path.join(recordings, 'check-config.mjs'), ['--pawl', 'node dist/bin/pawl', ...paths]);
