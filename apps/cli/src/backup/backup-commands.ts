import { Command, Option } from 'commander';

const dataDirOption = (description: string): Option =>
  new Option('--data-dir <dir>', description).env('PAWL_DATA_DIR').default('.pawl');

export function backupCommand(): Command {
  return new Command('backup')
    .description('Copy an embedded installation as it is at one moment, even while it runs')
    .argument('<folder>', 'a new folder')
    .addOption(dataDirOption('the installation'))
    .action(async (folder: string, { dataDir }: { dataDir: string }) => {
      const { time, hasSecret } = await (await import('../bundles/backup')).backUp(dataDir, folder);
      console.log(`Backed up ${dataDir} as of ${time} to ${folder}.`);
      console.log(
        hasSecret
          ? 'It holds the key to every secret, so guard it.'
          : 'It does not hold PAWL_SECRET, which a restored server needs.',
      );
    });
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('Make a data folder from a backup')
    .argument('<folder>', 'the backup')
    .addOption(dataDirOption('a new or empty folder'))
    .action(async (folder: string, { dataDir }: { dataDir: string }) => {
      const { time } = await (await import('../bundles/backup')).restore(folder, dataDir);
      console.log(`Restored the state of ${time} to ${dataDir}.`);
    });
}
