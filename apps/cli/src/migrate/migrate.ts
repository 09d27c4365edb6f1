import { chainHash, GENESIS_HASH } from '@pawl/audit';
import { type BlobStore, FolderBlobStore } from '@pawl/blob-store';
import { type ServiceName, StartupError, upcasters } from '@pawl/contracts';
import type { DatabaseLocation } from '@pawl/database';
import { copyStorage, openStorage, type SealedLog, type Storage } from '@pawl/event-store';
import { Settings } from '@pawl/service-kit';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { openBlobStore, s3Settings } from '../serve/blob-store';
import { postgresqlLocation } from '../serve/cluster-settings';
import { DataFolder } from '../serve/data-folder';
import { installationSecret } from '../serve/process-settings';
import { services } from '../serve/services';
import { UsageError } from '../support/run-program';
import type { MigrateOptions } from './migrate-command';

const PAGE = 1000;

interface Migration {
  services: { name: ServiceName; events: number; rows: number; hash: string }[];
  blobs: number;
}

/** Leaves the embedded installation able to start again, and may be repeated until the cluster has been used. */
export async function migrate({ from, dataDir }: MigrateOptions): Promise<Migration> {
  const settings = new Settings(process.env);
  if (!existsSync(path.join(from, 'workflow.db')))
    throw new UsageError(`${path.resolve(from)} is not the data folder of a Pawl; name that with --from.`);
  if (dataDir === undefined && settings.get(s3Settings.bucket) === undefined)
    throw new UsageError("Name the cluster's shared folder with --data-dir, or give it an S3 store.");
  const folder = new DataFolder(from);
  const sources = new Storages((name) => ({ dialect: 'sqlite', file: folder.path(`${name}.db`) }));
  const targets = new Storages((name) => postgresqlLocation(settings, name));
  try {
    requireSameSecret(folder, settings);
    await sources.open();
    await targets.open();
    for (const { name } of services) await requireUnused(name, sources.of(name), targets.of(name));
    await sources.buildViews();
    await targets.buildViews();

    const blobs = await copyBlobs(
      new FolderBlobStore(folder.path('blobs')),
      openBlobStore(settings, path.resolve(dataDir ?? from, 'blobs')),
    );
    const migration: Migration = { services: [], blobs };
    for (const definition of services) {
      const { name } = definition;
      const rows = await copyStorage(sources.of(name), targets.of(name), definition);
      const { position, hash } = await sources.of(name).log.head();
      if ((await recomputeHead(targets.of(name).log)) !== hash)
        throw new Error(
          `The copy of the log of ${name} does not match its hashes. Check the original with "pawl audit verify".`,
        );
      migration.services.push({ name, events: position, rows, hash });
    }
    return migration;
  } finally {
    await targets.close();
    await sources.close();
    folder.release();
  }
}

/** The databases of all services of one installation, with none of the services running. */
class Storages {
  private readonly opened = new Map<string, Storage>();

  constructor(private readonly locationOf: (service: ServiceName) => DatabaseLocation) {}

  async open(): Promise<void> {
    for (const definition of services) {
      const storage = await openStorage(this.locationOf(definition.name), definition, {
        upcasters,
        readLog: (source, after, limit) => this.of(source).log.read(after, limit),
        fetchDocument: (owner, digest) => this.of(owner).documents.json(digest),
        report: () => undefined,
      });
      this.opened.set(definition.name, storage);
    }
  }

  of(service: string): Storage {
    return this.opened.get(service) as Storage;
  }

  async buildViews(): Promise<void> {
    for (const { rebuilder } of this.opened.values()) await rebuilder.rebuildOutdated();
  }

  async close(): Promise<void> {
    for (const { database } of this.opened.values()) await database.close();
  }
}

function requireSameSecret(folder: DataFolder, settings: Settings): void {
  const kept = existsSync(folder.path('secret')) ? folder.keptSecret('secret').value : undefined;
  if (kept === undefined || (process.env['PAWL_SECRET'] && settings.get(installationSecret) === kept)) return;
  throw new StartupError(
    `Set PAWL_SECRET, here and in the cluster, to the content of ${folder.path('secret')}. Secrets and tokens depend on it.`,
  );
}

async function requireUnused(name: ServiceName, source: Storage, target: Storage): Promise<void> {
  if (!(await target.outbox.lead())) throw new StartupError(`A replica of ${name} is running. Stop the cluster first.`);
  await target.log.sealAll();
  const { position, hash } = await target.log.head();
  if (position > 0 && (await source.log.read(position - 1, 1))[0]?.hash !== hash)
    throw new StartupError(`The cluster's ${name} has a history of its own. Migrate into an empty database.`);
}

async function copyBlobs(source: FolderBlobStore, target: BlobStore): Promise<number> {
  let count = 0;
  for await (const key of source.keys()) {
    const content = await source.get(key);
    if (content) await target.put(key, content);
    count += 1;
  }
  return count;
}

async function recomputeHead(log: SealedLog): Promise<string> {
  let hash = GENESIS_HASH;
  for (let after = 0; ; after += PAGE) {
    const events = await log.read(after, PAGE);
    for (const event of events) hash = chainHash(hash, event.position, event);
    if (events.length < PAGE) return hash;
  }
}
