// `npm run cluster`: Kafka, PostgreSQL, every service and a runner on this machine, until it is interrupted.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Infrastructure } from './infrastructure';
import { LocalCluster } from './local-cluster';

const USAGE = 'Usage: npm run cluster -- [--replicas N] [--executor auto|host|container|none]';

export async function main(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      replicas: { type: 'string', default: '1' },
      executor: { type: 'string', default: 'host' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(USAGE);
  if (!/^[1-9]$/.test(values.replicas)) throw new Error(`--replicas must be from 1 to 9.\n${USAGE}`);
  if (!['auto', 'host', 'container', 'none'].includes(values.executor)) throw new Error(USAGE);

  const interrupted = new Promise((resolve) =>
    process.on('SIGINT', resolve).on('SIGTERM', resolve).on('SIGHUP', resolve),
  );
  console.log('Starting Kafka and PostgreSQL...');
  const infrastructure = await Infrastructure.start();
  const folder = mkdtempSync(path.join(tmpdir(), 'pawl-cluster-'));
  let cluster: LocalCluster | undefined;
  try {
    cluster = await LocalCluster.create(infrastructure.endpoints, {
      folder,
      replicas: Number(values.replicas),
      runners: values.executor === 'none' ? 0 : 1,
      executor: values.executor,
      env: ownSettings(),
      onLine: (name, line) => console.log(`${name.padEnd(16)}${line}`),
    });
    await cluster.start();
    console.log(`\nThe cluster is up. Ctrl-C stops it and deletes its data.\n`);
    console.log(`  export PAWL_URL=${cluster.url}\n  export PAWL_TOKEN=${cluster.settings['PAWL_ADMIN_TOKEN']}\n`);
    await interrupted;
  } finally {
    await cluster?.stop();
    await infrastructure.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The caller's settings pass through, but for those that would tie this cluster to another's data. */
function ownSettings(): NodeJS.ProcessEnv {
  const foreign = /^PAWL_(URL|TOKEN|DATA_DIR|DATABASE_|KAFKA_|S3_|BLOB_|(?!SMTP|OIDC)\w+_URL$)/;
  return Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => name === 'HOME' || (name.startsWith('PAWL_') && !foreign.test(name)),
    ),
  );
}
