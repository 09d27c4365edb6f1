import { Command } from 'commander';
import { auditCommand } from '../audit/audit-command';
import { backupCommand, restoreCommand } from '../backup/backup-commands';
import { pipelineCommand } from '../pipeline/pipeline-command';
import { runCommand } from '../run/run-command';
import { runnerCommand } from '../runner/runner-command';
import { serveCommand } from '../serve/serve-command';
import { runProgram } from '../support/run-program';
import { explainCommand } from '../validate/explain-command';
import { schemaCommand } from '../validate/schema-command';
import { validateCommand } from '../validate/validate-command';

// The bundler fills it in from package.json.
declare const PAWL_VERSION: string;

export function main(name: string, args: string[]): Promise<void> {
  const program = new Command(name)
    .description('An event-sourced CI/CD system with versioned templates.')
    .version(PAWL_VERSION)
    .addCommand(serveCommand())
    .addCommand(validateCommand())
    .addCommand(explainCommand())
    .addCommand(schemaCommand())
    .addCommand(runCommand())
    .addCommand(runnerCommand())
    .addCommand(pipelineCommand())
    .addCommand(auditCommand())
    .addCommand(backupCommand())
    .addCommand(restoreCommand());
  return runProgram(program, args);
}
