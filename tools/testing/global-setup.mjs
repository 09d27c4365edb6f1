import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export default function setUp() {
  const root = (process.env.PAWL_TEST_ROOT ??= mkdtempSync(path.join(tmpdir(), 'pawl-tests-')));
  process.once('exit', () => rmSync(root, { recursive: true, force: true }));
}
