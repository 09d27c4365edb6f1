import { qualifiedName, splitName } from '@pawl/config-schema';
import type { TemplateKind } from '@pawl/contracts';
import { type Command, Option } from 'commander';
import { jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { UsageError } from '../support/run-program';
import { TemplateClient, type TemplateName } from './template-client';

export interface TemplateOptions {
  kind?: TemplateKind;
  json?: boolean;
}

export interface NamedTemplate {
  client: TemplateClient;
  template: TemplateName;
  /** What followed the `@`. */
  reference?: string;
}

export const kindOption = (description: string): Option =>
  new Option('--kind <kind>', description).choices(['job', 'pipeline']);

export function parseTemplateName(text: string): Omit<TemplateName, 'kind'> & { reference?: string } {
  const [, name, reference] = /^((?:[\w-]+\/)?[\w-]+)(?:@(\w[\w.-]*))?$/.exec(text) ?? [];
  if (!name) throw new UsageError(`"${text}" is not a template's name, such as node or platform/node.`);
  return { ...splitName(qualifiedName({ name })), reference };
}

/** Adds a subcommand whose first argument names a template, and which asks the server for its kind. */
export function commandOnTemplate<Options extends TemplateOptions>(
  parent: Command,
  usage: string,
  description: string,
  action: (named: NamedTemplate, options: Options) => Promise<void>,
): Command {
  const [name = '', argument = ''] = usage.split(' ');
  return parent
    .command(name)
    .description(description)
    .argument(argument)
    .addOption(kindOption('needed only if a job and a pipeline template share the name'))
    .addOption(jsonOption())
    .action(async (text: string, options: Options) => {
      const { reference, ...named } = parseTemplateName(text);
      if (reference !== undefined && !argument.includes('@'))
        throw new UsageError(`${name} takes a template's name without @${reference}.`);
      const client = new TemplateClient(connect());
      const [kind = 'job', other] = options.kind ? [options.kind] : await client.kindsOf(named);
      if (other) throw new UsageError(`${text} names both a job and a pipeline template: give --kind.`);
      await action({ client, template: { kind, ...named }, reference }, options);
    });
}
