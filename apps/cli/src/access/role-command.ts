import { PIPELINE_ROLES, type PipelineRole, roleApi } from '@pawl/contracts';
import { Argument, Command } from 'commander';
import { id, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';

export function roleCommand(): Command {
  const command = new Command('role').description('Manage who may read, push to and administer a pipeline');

  command
    .command('list')
    .description('List who has a role')
    .argument('<pipeline>', "the pipeline's id", id)
    .addOption(jsonOption())
    .action(async (pipelineId: number, options: { json?: boolean }) => {
      const roles = await connect().call(roleApi.list, { params: { id: pipelineId } });
      print(options, roles, table([['USER', 'ROLE'], ...roles.map(({ username, role }) => [username, role])]));
    });

  command
    .command('grant')
    .description("Set a user's role")
    .argument('<pipeline>', "the pipeline's id", id)
    .argument('<user>')
    .addArgument(new Argument('<role>').choices(PIPELINE_ROLES))
    .addOption(jsonOption())
    .action(async (pipelineId: number, username: string, role: PipelineRole, options: { json?: boolean }) => {
      const grant = await connect().call(roleApi.grant, { params: { id: pipelineId, username }, body: { role } });
      print(options, grant, `${grant.username} has the role ${role} in pipeline ${pipelineId}`);
    });

  command
    .command('revoke')
    .description("Take away a user's role")
    .argument('<pipeline>', "the pipeline's id", id)
    .argument('<user>')
    .action(async (pipelineId: number, username: string) => {
      await connect().call(roleApi.revoke, { params: { id: pipelineId, username } });
      console.log(`${username} has no role in pipeline ${pipelineId}`);
    });

  return command;
}
