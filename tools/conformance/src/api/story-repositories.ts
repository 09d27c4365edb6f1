import { temporaryFolder, type TestGitHost, type TestRepository } from '@pawl/testing';
import { hash } from 'node:crypto';
import path from 'node:path';
import type { RepositoryStep } from './story';

const authoredBy = (name: string): string[] => ['--author', `${name} <${name}@example.com>`];

/** The repositories of the stories' git.test, as real ones on loopback. */
export class StoryRepositories {
  private readonly repositories = new Map<string, TestRepository>();
  private readonly privateNames = new Set<string>();
  /** The recordings' made-up hashes, and the real ones that stand for them. */
  private readonly hashes = new Map<string, string>();

  constructor(private readonly server: TestGitHost) {}

  /** The variables that lead a server's Git here. */
  environment(): Record<string, string> {
    const config = `[url "${this.server.url}/"]\ninsteadOf = https://git.test/\ninsteadOf = git@git.test:\n`;
    return { GIT_CONFIG_GLOBAL: path.join(temporaryFolder({ config }), 'config') };
  }

  isPrivate(name: string): boolean {
    return this.privateNames.has(name);
  }

  put({ repo, yaml, prs = [], private: isPrivate }: RepositoryStep): void {
    if (isPrivate) this.privateNames.add(repo);
    const files = { 'screwdriver.yaml': yaml };
    const known = this.repositories.get(repo);
    known?.commit(files);
    const repository = known ?? this.server.add(repo, files);
    this.repositories.set(repo, repository);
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
}
