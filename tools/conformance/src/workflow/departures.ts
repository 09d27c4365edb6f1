import { historyOf } from './history';
import { keepNewerWrites } from './newer-writes';
import type { Scenario, Step } from './scenario';
import { runTeardowns } from './teardowns';

/**
 * What Pawl must show at each step: the recording, but for the departures of docs/compatibility.md. They are worked
 * out from the scenario alone, so they hold for new recordings too, and owe nothing to the engine's answers.
 */
export async function expectedSteps(scenario: Scenario): Promise<{ steps: Step[]; departures: string[] }> {
  const steps = structuredClone(scenario.steps);
  const history = await historyOf({ ...scenario, steps });
  const departures = [...runTeardowns(history), ...keepNewerWrites(history)];
  return { steps, departures: [...new Set(departures)] };
}
