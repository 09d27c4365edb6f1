import { Injectable } from '@nestjs/common';
import { conflict, type OfRun } from '@pawl/contracts';
import { Database, defineMigration, defineTable } from '@pawl/database';
import { Keyring } from '@pawl/service-kit';
import { hash } from 'node:crypto';

export const handoversTable = defineTable<OfRun & { slot: string; encrypted: string }>({
  name: 'cnb_handovers',
  key: ['runId', 'slot'],
  columns: { runId: 'integer', slot: 'text', pipelineId: 'integer', encrypted: 'text' },
  indexes: [['pipelineId']],
});

export const handoversMigration = defineMigration('0001-cnb-handovers', handoversTable);

interface Values {
  /** Given at the start of a run. */
  variables: { env: Record<string, string>; hidden: string[] };
  /** Of the job that ended last. */
  exports: Record<string, string>;
  /** By event and key. */
  resolved: { buildId: number; step: string; data?: unknown };
  /** By build: the keys that it awaits while it can do nothing else. */
  stalled: string[];
}

type Slot<Kind> = readonly [kind: Kind, ...which: (string | number)[]];

const nameOf = (slot: Slot<string>): string => hash('sha256', JSON.stringify(slot));

/** What builds and runs pass to each other. It may come from a file of secrets, so it is encrypted and no event. */
@Injectable()
export class Handovers {
  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
  ) {}

  put<Kind extends keyof Values>({ runId, pipelineId }: OfRun, slot: Slot<Kind>, value: Values[Kind]): Promise<void> {
    const encrypted = this.keyring.encrypt(`handover/${runId}/${nameOf(slot)}`, JSON.stringify(value));
    return this.database.table(handoversTable).put({ runId, pipelineId, slot: nameOf(slot), encrypted });
  }

  async get<Kind extends keyof Values>(runId: number, slot: Slot<Kind>): Promise<Values[Kind] | undefined> {
    const row = await this.database.table(handoversTable).findOne({ runId, slot: nameOf(slot) });
    try {
      return row && (JSON.parse(this.keyring.decrypt(`handover/${runId}/${row.slot}`, row.encrypted)) as Values[Kind]);
    } catch {
      throw conflict(`What was handed to run ${runId} cannot be decrypted: PAWL_SECRET has changed`);
    }
  }

  async erase(pipelineId: number): Promise<void> {
    await this.database.table(handoversTable).delete({ pipelineId });
  }
}
