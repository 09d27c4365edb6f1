export { type CommandResult, runCommand } from './command';
export { containerEnvironment, pawlImage, podman, testImage, type TestImage } from './containers';
export { testDatabaseLocation } from './database-location';
export { type ReceivedMail, startMailServer } from './mail-server';
export { startPawl, type TestPawl } from './pawl';
export { TestRepository } from './repository';
export { type RunnerProcess, startRunner } from './runner-process';
export { temporaryFolder } from './temporary-folder';
export { until } from './until';
