export { ambient, withAmbient } from './ambient';
export { Database } from './database';
export type { DatabaseLocation, Dialect } from './driver';
export { ConflictError, StorageFullError, TransientError } from './errors';
export { defineMigration, type MigrationDefinition, migrationStatements } from './migration';
export { createTableStatements } from './schema';
export { type Condition, type Query, type Where } from './select';
export { Table, type Tables } from './table';
export { type AnyTable, defineTable, type TableDefinition } from './table-definition';
