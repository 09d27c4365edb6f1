import { secretApi, type SecretResource } from '@pawl/contracts';
import { Command, Option } from 'commander';
import { id, jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';
import { readSecretValue } from './read-secret-value';

interface SetOptions {
  file?: string;
  allowInPr?: boolean;
  keepValue?: boolean;
  json?: boolean;
}

const useOf = ({ allowInPR }: SecretResource): string => (allowInPR ? 'allowed' : 'withheld');

export function secretCommand(): Command {
  const command = new Command('secret').description("Manage a pipeline's secrets");

  command
    .command('set')
    .description('Create or change a secret. The value is read from standard input, less one final line break')
    .argument('<pipeline>', "the pipeline's id", id)
    .argument('<name>')
    .option('--file <path>', 'take the value from this file, exactly')
    .option('--allow-in-pr', 'give it to the builds of pull requests')
    .option('--no-allow-in-pr', 'withhold it from them, as for a new secret')
    .addOption(new Option('--keep-value', 'change only whether pull requests get it').conflicts('file'))
    .addOption(jsonOption())
    .action(async (pipelineId: number, name: string, options: SetOptions) => {
      const existing = await find(pipelineId, name);
      if (options.keepValue && !existing) throw missing(pipelineId, name);
      const value = options.keepValue ? undefined : await readSecretValue(name, options.file);
      const allowInPR = options.allowInPr;
      const secret = await (existing
        ? connect().call(secretApi.update, { params: existing, body: { value, allowInPR } })
        : connect().call(secretApi.create, {
            body: { pipelineId, name, value: value ?? '', allowInPR: allowInPR ?? false },
          }));
      print(options, secret, `${existing ? 'Changed' : 'Created'} ${name} (pull requests: ${useOf(secret)})`);
    });

  command
    .command('list')
    .description('List secrets, without their values')
    .argument('<pipeline>', "the pipeline's id", id)
    .addOption(jsonOption())
    .action(async (pipelineId: number, options: { json?: boolean }) => {
      const secrets = await connect().call(secretApi.ofPipeline, { params: { id: pipelineId } });
      print(options, secrets, table([['NAME', 'PULL REQUESTS'], ...secrets.map((each) => [each.name, useOf(each)])]));
    });

  command
    .command('remove')
    .description('Delete a secret and its value')
    .argument('<pipeline>', "the pipeline's id", id)
    .argument('<name>')
    .action(async (pipelineId: number, name: string) => {
      const secret = await find(pipelineId, name);
      if (!secret) throw missing(pipelineId, name);
      await connect().call(secretApi.remove, { params: secret });
      console.log(`Removed ${name}`);
    });

  return command;
}

async function find(pipelineId: number, name: string): Promise<{ id: number } | undefined> {
  const secrets = await connect().call(secretApi.ofPipeline, { params: { id: pipelineId } });
  return secrets.find((secret) => secret.name === name);
}

const missing = (pipelineId: number, name: string): Error => new Error(`Pipeline ${pipelineId} has no secret ${name}.`);
