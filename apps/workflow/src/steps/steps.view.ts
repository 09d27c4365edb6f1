import type { StepEvent, StepResource } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export type StepRow = Omit<StepResource, 'id' | 'command'>;

export const stepsTable = defineTable<StepRow>({
  name: 'steps',
  key: ['buildId', 'name'],
  columns: { buildId: 'integer', name: 'text', startTime: 'text', endTime: 'text', code: 'integer', lines: 'integer' },
});

export const stepsView = defineView<StepEvent>({
  name: 'steps',
  tables: [stepsTable],
  on: {
    StepStarted: ({ buildId, step, at }, tables) =>
      tables.table(stepsTable).insert({ buildId, name: step, startTime: at }),
    StepLinesCounted: ({ buildId, step, lines }, tables) =>
      tables.table(stepsTable).update({ buildId, name: step }, { lines }),
    StepFinished: ({ buildId, step, at, code, lines }, tables) =>
      tables.table(stepsTable).update({ buildId, name: step }, { endTime: at, code, lines }),
  },
});
