import type { Infrastructure } from './infrastructure';

export default async function tearDown(): Promise<void> {
  await (globalThis as { infrastructure?: Infrastructure }).infrastructure?.stop();
}
