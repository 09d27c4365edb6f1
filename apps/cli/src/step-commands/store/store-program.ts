import type { CacheScope } from '@pawl/contracts';
import { copyFileSync, mkdirSync } from 'node:fs';
import path from 'node:path';
import type { Flags, Program, Subcommand } from '../command-line';
import { artifactNameOf, saveArtifacts } from './artifacts';
import { collect, restore, saveCaches } from './bookend-actions';
import { type CachedPath, removeCache, restoreCache, saveCache } from './caches';
import { withScratchFile } from './paths';
import { StoreClient } from './store-client';

const SCOPES: CacheScope[] = ['pipeline', 'event', 'job'];

const flags: Flags = {
  type: { value: 'TYPE', help: 'cache, unless it is artifact' },
  scope: { value: 'SCOPE', help: `who shares a cache: ${SCOPES.join(', ')}` },
};

interface Actions {
  cache(store: StoreClient, cached: CachedPath): Promise<void>;
  artifact(store: StoreClient, file: string, name: string): Promise<void>;
}

function onPath(help: string, actions: Actions): Subcommand {
  return {
    operands: 'PATH',
    help,
    flags,
    run([written = ''], { type = 'cache', scope: named }) {
      if (written === '') throw new Error('PATH is empty.');
      const file = path.resolve(written);
      if (type === 'artifact') return actions.artifact(new StoreClient(), file, artifactNameOf(file));
      if (type !== 'cache') throw new Error(`--type must be cache or artifact, not "${type}".`);
      const scope = SCOPES.find((each) => each === named);
      if (!scope) throw new Error(`--scope must be one of ${SCOPES.join(', ')}.`);
      return actions.cache(new StoreClient(), { scope, path: file });
    },
  };
}

export const storeProgram: Program = {
  name: 'store-cli',
  help: 'Moves files and folders between a build and its caches or artifacts.',
  flags,
  exitCodes: { usage: 1, unknownSubcommand: 3 },
  subcommands: {
    get: onPath('Restore a file or folder. It fails if there is none.', {
      async cache(store, cached) {
        if (!(await restoreCache(store, cached))) throw new Error(`The ${cached.scope} cache has no ${cached.path}.`);
      },
      artifact: (store, file, name) =>
        withScratchFile(async (scratch) => {
          if (!(await store.getArtifact(name, scratch))) throw new Error(`The build has no artifact "${name}".`);
          mkdirSync(path.dirname(file), { recursive: true });
          copyFileSync(scratch, file);
        }),
    }),
    set: onPath('Save a file or folder.', { cache: saveCache, artifact: saveArtifacts }),
    remove: onPath('Remove what was saved.', {
      cache: removeCache,
      artifact: (store, _file, name) => store.recordArtifacts([{ name }]),
    }),
    'bookend restore': { operands: '[ENTRY...]', help: "Pawl's own step: load run data and caches.", run: restore },
    'bookend collect': {
      operands: '',
      help: "Pawl's own step: save run data, cimd items and artifacts.",
      run: collect,
    },
    'bookend save': { operands: '[ENTRY...]', help: "Pawl's own step: save caches.", run: saveCaches },
  },
};
