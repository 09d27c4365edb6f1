import { registryApi } from '@pawl/contracts';
import type { Command } from 'commander';
import { id } from '../support/arguments';
import { print } from '../support/output';
import { commandOnTemplate, type NamedTemplate, type TemplateOptions } from './template-argument';
import { fullName } from './template-client';

function done({ template, reference }: NamedTemplate, options: TemplateOptions, state: string): void {
  const subject = `${fullName(template)}${reference ? `@${reference}` : ''}`;
  print(options, { ...template, version: reference }, `${subject} ${state}`);
}

export function addUpkeepCommands(parent: Command): void {
  commandOnTemplate<TemplateOptions & { message: string }>(
    parent,
    'deprecate <name[@version]>',
    'Warn the users of a version, of a range such as @1, or of all present versions',
    async (named, options) => {
      const body = { message: options.message, version: named.reference };
      await named.client.api.call(registryApi.deprecate, { params: named.template, body });
      done(named, options, 'is deprecated');
    },
  ).requiredOption('-m, --message <text>', 'why, and what to use instead');

  commandOnTemplate(parent, 'undeprecate <name[@version]>', 'Withdraw a deprecation', async (named, options) => {
    await named.client.api.call(registryApi.undeprecate, {
      params: named.template,
      query: { version: named.reference },
    });
    done(named, options, 'is no longer deprecated');
  });

  commandOnTemplate(
    parent,
    'trust <name>',
    'Mark a template as trusted; for cluster admins',
    async (named, options) => {
      await named.client.trust(named.template, true);
      done(named, options, 'is trusted');
    },
  );

  commandOnTemplate(parent, 'untrust <name>', 'Withdraw the trust; for cluster admins', async (named, options) => {
    await named.client.trust(named.template, false);
    done(named, options, 'is no longer trusted');
  });

  commandOnTemplate<TemplateOptions & { to: number }>(
    parent,
    'transfer <name>',
    'Hand a template to another pipeline',
    async (named, options) => {
      await named.client.api.call(registryApi.transfer, { params: named.template, body: { pipelineId: options.to } });
      done(named, options, `belongs to pipeline ${options.to}`);
    },
  ).requiredOption('--to <pipeline>', "the new owner's id", id);

  commandOnTemplate(
    parent,
    'remove <name[@version]>',
    'Remove an exact version, or the whole template, even while it is in use',
    async (named, options) => {
      const { client, template, reference } = named;
      await (reference ? client.removeVersion(template, reference) : client.remove(template));
      done(named, options, 'is removed');
    },
  );
}
