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
  /** Waits for every other transaction, and keeps new ones out until this one ends. */
  lockOutWriters(): Promise<void>;
  release(): void;
}

/** The other processes that use the same database. */
export interface Replicas {
  /** Sends them a hint, which may get lost. */
  tell(message: string): void;
  onMessage(listener: (message: string) => void): void;
  /** Takes the role if it is free. A replica keeps it until it dies or loses the database. */
  leads(role: string): Promise<boolean>;
}

/** All that differs between SQLite and PostgreSQL. */
export interface Driver {
  readonly dialect: Dialect;
  readonly replicas: Replicas;
  /** A reader never waits for a writer, so services that read each other's documents cannot deadlock. */
  acquire(intent: 'read' | 'write'): Promise<Session>;
  close(): Promise<void>;
  /** Runs `work` while no other process changes the schema. */
  exclusively(work: () => Promise<void>): Promise<void>;
  /** Whether the transaction lost a race, and would pass if run again. */
  isConflict(error: unknown): boolean;
}
