import { temporaryFolder, TestRepository } from '@pawl/testing';
import { spawn } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import path from 'node:path';
import type { RepositoryStep } from './story';

const authoredBy = (name: string): string[] => ['--author', `${name} <${name}@example.com>`];

/** The stories' git.test: real repositories behind Git's own daemon, on loopback. */
export class GitHost {
  private readonly folder = temporaryFolder();
  private readonly repositories = new Map<string, TestRepository>();
  private readonly privateNames = new Set<string>();
  /** The recordings' made-up hashes, and the real ones that stand for them. */
  private readonly hashes = new Map<string, string>();
  private readonly server = createServer({ pauseOnConnect: true }, (socket) => {
    const args = ['daemon', '--inetd', '--export-all', '--log-destination=none', `--base-path=${this.folder}`];
    spawn('git', args, { stdio: [socket, socket, 'ignore'] }).once('spawn', () => socket.destroy());
  });

  /** Gives the variables that lead a server's Git here. */
  async start(): Promise<Record<string, string>> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const { port } = this.server.address() as AddressInfo;
    const config = `[url "git://127.0.0.1:${port}/"]\ninsteadOf = https://git.test/\ninsteadOf = git@git.test:\n`;
    return { GIT_CONFIG_GLOBAL: path.join(temporaryFolder({ config }), 'config') };
  }

  stop(): void {
    this.server.close();
  }

  isPrivate(name: string): boolean {
    return this.privateNames.has(name);
  }

  put({ repo, yaml, prs = [], private: isPrivate }: RepositoryStep): void {
    if (isPrivate) this.privateNames.add(repo);
    const files = { 'screwdriver.yaml': yaml };
    const known = this.repositories.get(repo);
    known?.commit(files);
    const repository = known ?? this.serve(repo, new TestRepository(files));
    repository.git('commit', '--quiet', '--amend', '--no-edit', '--allow-empty', ...authoredBy('alice'));
    const head = repository.git('rev-parse', 'HEAD');
    this.hashes.set(hash('sha1', yaml), head);
    for (const number of prs) {
      repository.git('commit', '--quiet', '--allow-empty', '--message', 'a change', ...authoredBy('alice'));
      repository.git('update-ref', `refs/pull/${number}/head`, 'HEAD');
      this.hashes.set(hash('sha1', `${yaml}${number}`), repository.git('rev-parse', 'HEAD'));
      repository.git('reset', '--quiet', '--hard', head);
    }
  }

  /** Replaces each recorded hash in a text, whole or shortened, with the real one. */
  withRealHashes(text: string): string {
    return text.replace(/\b[0-9a-f]{6,40}\b/g, (digits) => {
      const real = [...this.hashes].find(([recorded]) => recorded.startsWith(digits))?.[1];
      return real?.slice(0, digits.length) ?? digits;
    });
  }

  private serve(name: string, repository: TestRepository): TestRepository {
    const link = path.join(this.folder, `${name}.git`);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(path.join(repository.directory, '.git'), link);
    this.repositories.set(name, repository);
    return repository;
  }
}
