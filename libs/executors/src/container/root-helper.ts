import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { removeFolder } from '../remove-folder';
import { SANDBOX_HELPER, TOOLKIT_DIRECTORY } from '../toolkit';
import type { Engine } from './engine';
import type { ToolkitCache } from './toolkit-cache';

const EMPTY_IMAGE = 'localhost/pawl-empty:1';
const EMPTY_ARCHIVE = new Uint8Array(1024);
const ERRAND_MS = 30 * 60_000;

/**
 * Handles files that belong to a container's user, which the runner's user may not touch. It runs the toolkit as root in
 * an empty image, so it needs no registry and trusts no build's image.
 */
export class RootHelper {
  constructor(
    private readonly engine: () => Promise<Engine>,
    private readonly toolkits: ToolkitCache,
  ) {}

  async remove(directory: string): Promise<void> {
    await removeFolder(directory).catch(() =>
      this.run(['remove', `/parent/${path.basename(directory)}`], [`${path.dirname(directory)}:/parent`]),
    );
  }

  /** Both folders exist. */
  async copy(source: string, target: string): Promise<void> {
    await promisify(execFile)('cp', ['-a', `${source}/.`, target]).catch(() =>
      this.run(['copy', '/source', '/target'], [`${source}:/source:ro`, `${target}:/target`]),
    );
  }

  /** Rejects unless the engine can start a container with the toolkit in it. */
  async check(): Promise<void> {
    await this.run(['check'], [], 30_000);
  }

  private async run(args: string[], volumes: string[], deadlineMs = ERRAND_MS): Promise<void> {
    const engine = await this.engine();
    await engine
      .call(['image', 'inspect', EMPTY_IMAGE])
      .catch(() => engine.call(['import', '-', EMPTY_IMAGE], { input: EMPTY_ARCHIVE }));
    const mounts = [`${await this.toolkits.current()}:${TOOLKIT_DIRECTORY}:ro`, ...volumes];
    const options = ['--rm', '--pull=never', '--user=0', '--network=none', '--security-opt=label=disable'];
    await engine.call(
      ['run', ...options, ...mounts.map((mount) => `--volume=${mount}`), EMPTY_IMAGE, ...SANDBOX_HELPER, ...args],
      { deadlineMs },
    );
  }
}
