import { Command } from 'commander';
import { exposureCommand, provenanceCommand, replayCommand } from './evidence-commands';
import { logCommand } from './log-command';
import { rebuildCommand } from './rebuild-command';
import { checkpointCommand, exportCommand, keyCommand } from './seal-commands';
import { verifyCommand } from './verify-command';

export function auditCommand(): Command {
  const command = new Command('audit').description('Ask what happened and why, and prove it');
  const subcommands = [
    logCommand,
    exposureCommand,
    replayCommand,
    provenanceCommand,
    rebuildCommand,
    exportCommand,
    checkpointCommand,
    keyCommand,
    verifyCommand,
  ];
  for (const subcommand of subcommands) command.addCommand(subcommand());
  return command;
}
