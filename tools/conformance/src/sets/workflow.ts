import { startPawl } from '@pawl/testing';
import { randomBytes } from 'node:crypto';
import type { ConformanceSet } from '../set';
import { Pipelines } from '../workflow/pipelines';
import { play } from '../workflow/play';
import { readScenarios } from '../workflow/scenario';

const AT_ONCE = 4;

export const run: ConformanceSet = async ({ paths }) => {
  const queue = readScenarios(paths).values();
  const webhookSecret = randomBytes(24).toString('hex');
  const pawl = await startPawl({ executor: 'none', env: { PAWL_WEBHOOK_SECRET: webhookSecret } });
  const pipelines = new Pipelines(pawl.api, webhookSecret);
  const tally = { passed: 0, failed: 0 };

  const work = async (): Promise<void> => {
    for (const scenario of queue) {
      try {
        const departures = await play(scenario, pawl, pipelines);
        for (const departure of departures) console.log(`departs ${scenario.name}: ${departure}`);
        tally.passed += 1;
      } catch (error) {
        console.log(`FAIL ${scenario.name}: ${(error as Error).message}`);
        tally.failed += 1;
      }
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work)).finally(() => pawl.server.stop());
  return tally;
};
