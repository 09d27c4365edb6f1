import { Command, Option } from 'commander';
import { jsonOption } from '../support/arguments';
import { print, table } from '../support/output';

export interface MigrateOptions {
  from: string;
  dataDir?: string;
  json?: boolean;
}

export function migrateCommand(): Command {
  return new Command('migrate')
    .description('Copy a stopped embedded installation into the empty cluster that PAWL_DATABASE_URL names')
    .option('--from <dir>', "the embedded installation's data folder", '.pawl')
    .addOption(new Option('--data-dir <dir>', "the cluster's shared folder, unless it uses S3").env('PAWL_DATA_DIR'))
    .addOption(jsonOption())
    .action(async (options: MigrateOptions) => {
      const { migrate } = await import('../bundles/server');
      const result = await migrate(options);
      const rows = result.services.map(({ name, events, rows, hash }) => [name, events, rows, hash]);
      print(options, result, `${table([['SERVICE', 'EVENTS', 'ROWS', 'HASH'], ...rows])}\n${result.blobs} blobs`);
    });
}
