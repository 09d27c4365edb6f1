import { jobTemplateApi, validatorApi } from '@pawl/contracts';
import { Command } from 'commander';
import { readFile } from 'node:fs/promises';
import { connect } from '../support/connect';
import { runProgram } from '../support/run-program';

const templateFile = async (): Promise<{ yaml: string }> => ({
  yaml: await readFile(process.env['SD_TEMPLATE_PATH'] ?? './sd-template.yaml', 'utf8'),
});

const commands = [
  new Command('template-validate').action(async () => {
    const { errors } = await connect().call(validatorApi.jobTemplate, { body: await templateFile() });
    if (errors.length > 0) throw new Error(errors.map(({ message }) => message).join('\n'));
    console.log('Template is valid');
  }),
  new Command('template-publish')
    .option('-t, --tag <tag>', 'the tag to move', 'latest')
    .action(async ({ tag }: { tag: string }) => {
      const { namespace, name, version } = await connect().call(jobTemplateApi.publish, { body: await templateFile() });
      await connect().call(jobTemplateApi.putTag, { params: { name: `${namespace}/${name}`, tag }, body: { version } });
      console.log(`Template ${namespace}/${name}@${version} was successfully published and tagged as ${tag}`);
    }),
  new Command('template-tag')
    .requiredOption('-n, --name <name>')
    .requiredOption('-t, --tag <tag>')
    .option('-v, --version <version>')
    .action(async ({ name, tag, version: given }: { name: string; tag: string; version?: string }) => {
      const version =
        given ??
        (await connect().call(jobTemplateApi.versions, { params: { name }, query: { count: 1 } }))[0]?.version ??
        '';
      await connect().call(jobTemplateApi.putTag, { params: { name, tag }, body: { version } });
      console.log(`Template ${name}@${version} was successfully tagged as ${tag}`);
    }),
];

export function main(name: string, args: string[]): Promise<void> {
  return runProgram(commands.find((command) => command.name() === name) as Command, args);
}
