import { compilePipeline, pipelineValidatorAnswer } from '@pawl/config-compiler';
import { formatDiagnostic } from '@pawl/config-schema';
import { Command } from 'commander';
import { jsonOption } from '../support/arguments';
import { print } from '../support/output';
import { readSource } from '../support/read-source';
import { folderCatalog } from './folder-catalog';

export function validateCommand(): Command {
  return new Command('validate')
    .description('Check files, with no server')
    .argument('<file...>')
    .option('--templates <dir>', 'a folder of templates')
    .addOption(jsonOption())
    .action(async (files: string[], options: { templates?: string; json?: boolean }) => {
      const catalog = await folderCatalog(options.templates);
      for (const file of files) {
        const compilation = await compilePipeline(await readSource(file), catalog);
        print(
          options,
          pipelineValidatorAnswer(compilation),
          compilation.diagnostics.map(formatDiagnostic).join('\n') || `${file} is valid`,
        );
        if (!compilation.plan) process.exitCode = 1;
      }
    });
}
