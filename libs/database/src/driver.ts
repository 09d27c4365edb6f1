export type Dialect = 'sqlite' | 'postgresql';

export type DatabaseLocation =
  { dialect: 'sqlite'; file: string } | { dialect: 'postgresql'; url: string; schema: string; poolSize?: number };

/** One connection out of MikroORM's pool. Statements use `?` for their parameters. */
export interface Session {
  query<Row>(sql: string, parameters: readonly unknown[]): Promise<Row[]>;
  /** Gives the number of rows changed. */
  execute(sql: string, parameters: readonly unknown[]): Promise<number>;
  begin(): Promise<void>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
  /** Holds these names until the transaction ends. */
  lock(names: readonly string[]): Promise<void>;
  /** Waits for the table's writers and keeps new ones out until the transaction ends. */
  lockTable(name: string): Promise<void>;
  release(): void;
}

/** All that differs between SQLite and PostgreSQL. */
export interface Driver {
  readonly dialect: Dialect;
  /** A reader never waits for a writer, so services that read each other's documents cannot deadlock. */
  acquire(intent: 'read' | 'write'): Promise<Session>;
  close(): Promise<void>;
  /** Runs `work` while no other process changes the schema. */
  exclusively(work: () => Promise<void>): Promise<void>;
  /** Whether the transaction lost a race, and would pass if run again. */
  isConflict(error: unknown): boolean;
}
