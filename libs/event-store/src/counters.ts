import { type Database, defineTable } from '@pawl/database';
import type { Decision, Fact, Refusal } from '@pawl/decider';

export const countersTable = defineTable<{ name: string; value: number }>({
  name: 'counters',
  key: ['name'],
  columns: { name: 'text', value: 'integer' },
});

/** Hands out integer ids. PostgreSQL uses sequences, because a row's lock would queue every writer behind one. */
export class Counters {
  constructor(private readonly database: Database) {}

  /** Creates the counters that do not exist yet. */
  async declare(names: readonly string[]): Promise<void> {
    if (this.database.dialect === 'sqlite') {
      await this.database.table(countersTable).insertNew(...names.map((name) => ({ name, value: 0 })));
      return;
    }
    await this.database.exclusively(async () => {
      for (const name of names) await this.database.execute(`create sequence if not exists "${name}_id"`);
    });
  }

  async next(name: string): Promise<number> {
    const [id] = await this.take(name, 1);
    return id as number;
  }

  /** Makes the next id `last + 1`. */
  async continueAfter(name: string, last: number): Promise<void> {
    if (this.database.dialect === 'sqlite') await this.database.table(countersTable).put({ name, value: last });
    else await this.database.query('select setval(?::text::regclass, ?, false)', [`"${name}_id"`, last + 1]);
  }

  /** Runs a decider that needs an unknown number of ids: once to count them, and once with real ones. */
  async supply<E extends Fact, R extends Refusal>(
    name: string,
    decide: (nextId: () => number) => Decision<E, R>,
  ): Promise<Decision<E, R>> {
    let count = 0;
    const trial = decide(() => 2 ** 52 + ++count);
    if (count === 0 || trial.refusal) return trial;
    const ids = await this.take(name, count);
    return decide(() => ids.shift() as number);
  }

  async take(name: string, count: number): Promise<number[]> {
    if (this.database.dialect === 'postgresql') {
      const sql = 'select nextval(?::text::regclass) as id from generate_series(1, ?)';
      return (await this.database.query<{ id: string }>(sql, [`"${name}_id"`, count])).map(({ id }) => Number(id));
    }
    const sql = 'update counters set value = value + ? where name = ? returning value';
    const [last] = await this.database.query<{ value: number }>(sql, [count, name]);
    if (!last) throw new Error(`The counter ${name} is not declared.`);
    return Array.from({ length: count }, (_, index) => last.value - count + index + 1);
  }
}
