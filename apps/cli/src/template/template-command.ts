import { Command } from 'commander';
import { addReadingCommands } from './reading-commands';
import { addReleaseCommands } from './release-commands';
import { addUpkeepCommands } from './upkeep-commands';

export function templateCommand(): Command {
  const command = new Command('template').description('Work with the templates of the server at PAWL_URL');
  addReadingCommands(command);
  addReleaseCommands(command);
  addUpkeepCommands(command);
  return command;
}
