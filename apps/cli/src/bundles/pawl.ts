import { Command } from 'commander';
import { withSettingsCommands } from '../access/pipeline-settings-commands';
import { roleCommand } from '../access/role-command';
import { secretCommand } from '../access/secret-command';
import { tokenCommand } from '../access/token-command';
import { userCommand } from '../access/user-command';
import { auditCommand } from '../audit/audit-command';
import { backupCommand, restoreCommand } from '../backup/backup-commands';
import { migrateCommand } from '../migrate/migrate-command';
import { notificationsCommand } from '../notifications/notifications-command';
import { pipelineCommand } from '../pipeline/pipeline-command';
import { runCommand } from '../run/run-command';
import { runnerCommand } from '../runner/runner-command';
import { serveCommand } from '../serve/serve-command';
import { servicesCommand } from '../services/services-command';
import { runStepCommand, stepCommands } from '../step-commands/step-commands';
import { sourceCommand } from '../source/source-command';
import { runProgram } from '../support/run-program';
import { explainCommand } from '../validate/explain-command';
import { schemaCommand } from '../validate/schema-command';
import { templateCommand } from '../template/template-command';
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
    .addCommand(withSettingsCommands(pipelineCommand()))
    .addCommand(sourceCommand())
    .addCommand(notificationsCommand())
    .addCommand(templateCommand())
    .addCommand(secretCommand())
    .addCommand(roleCommand())
    .addCommand(userCommand())
    .addCommand(tokenCommand())
    .addCommand(auditCommand())
    .addCommand(servicesCommand())
    .addCommand(migrateCommand())
    .addCommand(backupCommand())
    .addCommand(restoreCommand());
  for (const command of stepCommands()) program.addCommand(command);
  return runStepCommand(args) ?? runProgram(program, args);
}
