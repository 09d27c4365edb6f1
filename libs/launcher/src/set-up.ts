import type { Meta } from '@pawl/contracts';
import { mkdir, writeFile } from 'node:fs/promises';
import type { Layout } from './layout';
import type { BuildReporter } from './reporter';

/** A build failed before its first command. The message is for the user. */
export class SetupFailure extends Error {}

/** Reports a piece of preparation as a step. */
export async function setUp<T>(
  step: string,
  description: string,
  reporter: BuildReporter,
  work: () => Promise<T>,
): Promise<T> {
  await reporter.stepStarted(step);
  await reporter.log(step, [description]);
  let result: T;
  try {
    result = await work();
  } catch (error) {
    const message =
      error instanceof SetupFailure ? error.message : `${description} failed: ${(error as Error).message}`;
    await reporter.log(step, [message]);
    await reporter.stepEnded(step, 1);
    throw new SetupFailure(message);
  }
  await reporter.stepEnded(step, 0);
  return result;
}

export async function prepareFolders(layout: Layout, meta: Meta): Promise<void> {
  for (const folder of [layout.checkout, layout.artifacts, layout.meta, layout.control])
    await mkdir(folder, { recursive: true });
  await writeFile(layout.metaFile, JSON.stringify(meta));
}
