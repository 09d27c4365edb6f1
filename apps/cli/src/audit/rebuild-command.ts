import { rebuildViews } from '@pawl/api-client';
import { type RebuildJob, SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { Argument, Command } from 'commander';
import { jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print } from '../support/output';

const BAR_WIDTH = 30;

export function rebuildCommand(): Command {
  return new Command('rebuild')
    .description('Rebuild views from the logs while the services keep answering')
    .addArgument(new Argument('[service]', 'all of them unless given').choices(SERVICE_NAMES))
    .option('--check', 'only compare; exits 1 if a view differs')
    .addOption(jsonOption())
    .action(async (only: ServiceName | undefined, options: { check?: boolean; json?: boolean }) => {
      for (const service of only ? [only] : SERVICE_NAMES) {
        const job = await rebuildViews(connect(), service, options.check === true, (progress) =>
          drawLine(progressBar(service, progress)),
        );
        drawLine('');
        print(options, { service, ...job }, `${service}: ${resultOf(job)}`);
        if (job.differing.length > 0) process.exitCode = 1;
      }
    });
}

function resultOf({ check, events, differing }: RebuildJob): string {
  if (!check) return `rebuilt from ${events} events`;
  return differing.length > 0
    ? `these tables differ from the log: ${differing.join(', ')}`
    : `the views match ${events} events`;
}

function progressBar(service: string, { events, total }: RebuildJob): string {
  const filled = total === 0 ? 0 : Math.floor((events / total) * BAR_WIDTH);
  return `${service} [${'#'.repeat(filled).padEnd(BAR_WIDTH, '.')}] ${events}/${total}`;
}

function drawLine(text: string): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\u001B[K${text}`);
}
