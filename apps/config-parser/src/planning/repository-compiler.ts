import { Injectable } from '@nestjs/common';
import { compilePipeline } from '@pawl/config-compiler';
import { type Diagnostic, summarizeDiagnostic } from '@pawl/config-schema';
import type { Commit, Compiled, Rejected, Repository } from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { GitError, Mirrors } from '@pawl/scm';
import { Installation } from '@pawl/service-kit';
import path from 'node:path';
import { Catalog } from '../catalog/catalog';

const PIPELINE_FILE = 'screwdriver.yaml';

/** Repository and commit in, plan or diagnostics out. What it read and made is kept by digest. */
@Injectable()
export class RepositoryCompiler {
  readonly mirrors: Mirrors;

  constructor(
    installation: Installation,
    private readonly catalog: Catalog,
    private readonly documents: Documents,
  ) {
    this.mirrors = new Mirrors(path.join(installation.cacheDirectory, 'mirrors'));
  }

  async compile(repository: Repository, sha?: string): Promise<Compiled | Rejected> {
    const file = path.posix.join(repository.rootDir ?? '', PIPELINE_FILE);
    let commit: Commit;
    try {
      commit = await this.mirrors.fetch(repository, sha);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      const message = `The repository ${repository.url} cannot be read: ${error.message}.`;
      return {
        ...(await this.reject([{ severity: 'error', code: 'unreadable-repository', file, message }])),
        reason: message,
      };
    }

    const content = await this.mirrors.readFile(repository.url, commit.sha, file);
    if (!content) {
      const message = `the file does not exist at commit ${commit.sha}`;
      return { commit, ...(await this.reject([{ severity: 'error', code: 'missing-file', file, message }])) };
    }
    const { plan, diagnostics } = await compilePipeline({ name: file, content }, this.catalog.current());
    const source = await this.documents.put({ files: [{ name: file, base64: content.toString('base64') }] });
    if (!plan) return { commit, source, ...(await this.reject(diagnostics)) };
    return {
      commit,
      source,
      plan: await this.documents.put(plan),
      diagnostics: await this.documents.put(diagnostics),
      templates: plan.templates.map(({ jobs, ...use }) => use),
    };
  }

  private async reject(diagnostics: Diagnostic[]): Promise<Rejected> {
    const [reason = ''] = diagnostics.filter(({ severity }) => severity === 'error').map(summarizeDiagnostic);
    return { reason, diagnostics: await this.documents.put(diagnostics) };
  }
}
