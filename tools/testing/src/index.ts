export { type CommandResult, runCommand } from './command';
export { testDatabaseLocation } from './database-location';
export { type ReceivedMail, startMailServer } from './mail-server';
export { startPawl, type TestPawl } from './pawl';
export { TestRepository } from './repository';
export { temporaryFolder } from './temporary-folder';
export { until } from './until';
