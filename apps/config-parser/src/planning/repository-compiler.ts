import { Injectable } from '@nestjs/common';
import { compilePipeline } from '@pawl/config-compiler';
import { type Diagnostic, summarizeDiagnostic } from '@pawl/config-schema';
import type { Compiled, Rejected } from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { GitError, type Snapshot } from '@pawl/scm';
import path from 'node:path';
import { Catalog } from '../catalog/catalog';
import { Snapshots, type SourceRequest } from './snapshots';

const PIPELINE_FILE = 'screwdriver.yaml';

/** Repository and commit in, plan or diagnostics out. What it read and made is kept by digest. */
@Injectable()
export class RepositoryCompiler {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly catalog: Catalog,
    private readonly documents: Documents,
  ) {}

  async compile(request: SourceRequest): Promise<Compiled | Rejected> {
    const { repository } = request;
    const file = path.posix.join(repository.rootDir ?? '', PIPELINE_FILE);
    let snapshot: Snapshot;
    try {
      snapshot = await this.snapshots.open({ ...request, expectedFiles: [file] });
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      const message = `The repository ${repository.url} cannot be read: ${error.message}.`;
      return {
        ...(await this.reject([{ severity: 'error', code: 'unreadable-repository', file, message }])),
        reason: message,
      };
    }

    const { commit, isHead, changedFiles } = snapshot;
    const content = await snapshot.readFile(file);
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
      headOf: isHead ? repository.branch : undefined,
      changedFiles: changedFiles && (await this.documents.put(changedFiles)),
      plan: await this.documents.put(plan),
      diagnostics: await this.documents.put(diagnostics),
      templates: plan.templates,
    };
  }

  private async reject(diagnostics: Diagnostic[]): Promise<Rejected> {
    const [reason = ''] = diagnostics.filter(({ severity }) => severity === 'error').map(summarizeDiagnostic);
    return { reason, diagnostics: await this.documents.put(diagnostics) };
  }
}
