import { Injectable } from '@nestjs/common';
import { isUrl } from '@pawl/cnb-rules';
import { type CompileOptions, compilePipeline, type RecordedSource } from '@pawl/config-compiler';
import { type Diagnostic, summarizeDiagnostic } from '@pawl/config-schema';
import { cnbCalls, type Compiled, type Rejected } from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { GitError, type Snapshot } from '@pawl/scm';
import { Peers } from '@pawl/service-kit';
import path from 'node:path';
import { Catalog } from '../catalog/catalog';
import { Snapshots, type SourceRequest } from './snapshots';

const SCREWDRIVER_FILE = 'screwdriver.yaml';
const CNB_FILE = '.cnb.yml';

interface File {
  name: string;
  content: Buffer;
}

/** Repository and commit in, plan or diagnostics out. What it read and made is kept by digest. */
@Injectable()
export class RepositoryCompiler {
  constructor(
    private readonly snapshots: Snapshots,
    private readonly catalog: Catalog,
    private readonly documents: Documents,
    private readonly peers: Peers,
  ) {}

  /** `config` takes the place of the repository's .cnb.yml, for this one run. */
  async compile(request: SourceRequest, config?: string): Promise<Compiled | Rejected> {
    const { repository } = request;
    const [file = '', cnbFile = ''] = [SCREWDRIVER_FILE, CNB_FILE].map((name) =>
      path.posix.join(repository.rootDir ?? '', name),
    );
    let snapshot: Snapshot;
    try {
      snapshot = await this.snapshots.open({ ...request, expectedFiles: [file, cnbFile] });
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      const message = `The repository ${repository.url} cannot be read: ${error.message}.`;
      return {
        ...(await this.reject([{ severity: 'error', code: 'unreadable-repository', file, message }])),
        reason: message,
      };
    }

    const { commit, isHead, changedFiles } = snapshot;
    const found: File[] = config === undefined ? [] : [{ name: `applied${CNB_FILE}`, content: Buffer.from(config) }];
    for (const name of config === undefined ? [file, cnbFile] : []) {
      const content = await snapshot.readFile(name);
      if (content) found.push({ name, content });
    }
    const [main, ignored] = found;
    if (!main) {
      const message = `neither this file nor ${cnbFile} exists at commit ${commit.sha}`;
      return { commit, ...(await this.reject([{ severity: 'error', code: 'missing-file', file, message }])) };
    }

    const read = [main];
    const readFile = this.includesOf(snapshot, request, read);
    const { plan, diagnostics } = await compilePipeline(main, this.catalog.current(), { readFile });
    if (ignored) {
      const message = `this file is not used, because there is a ${SCREWDRIVER_FILE} beside it`;
      diagnostics.push({ severity: 'warning', code: 'ignored-file', file: ignored.name, message });
    }
    const recorded: RecordedSource = {
      files: read.map(({ name, content }) => ({ name, base64: content.toString('base64') })),
    };
    const source = await this.documents.put(recorded);
    if (!plan) return { commit, source, ...(await this.reject(diagnostics)) };
    return {
      commit,
      source,
      headOf: isHead && config === undefined ? repository.branch : undefined,
      changedFiles: changedFiles && (await this.documents.put(changedFiles)),
      plan: await this.documents.put(plan),
      diagnostics: await this.documents.put(diagnostics),
      templates: plan.templates,
    };
  }

  /** Adds each file that it gives to `read`. */
  private includesOf(
    snapshot: Snapshot,
    { repository, pipelineId }: SourceRequest,
    read: File[],
  ): CompileOptions['readFile'] {
    const { url, rootDir = '' } = repository;
    return async (name) => {
      const answer = isUrl(name)
        ? await this.peers.call(cnbCalls.readInclude, { url, pipelineId, reference: name })
        : undefined;
      if (answer && 'unreadable' in answer) return answer;
      const content = answer
        ? Buffer.from(answer.base64, 'base64')
        : await snapshot.readFile(path.posix.join(rootDir, name));
      if (!content) return { unreadable: `it does not exist at commit ${snapshot.commit.sha}` };
      read.push({ name, content });
      return { name, content };
    };
  }

  private async reject(diagnostics: Diagnostic[]): Promise<Rejected> {
    const [reason = ''] = diagnostics.filter(({ severity }) => severity === 'error').map(summarizeDiagnostic);
    return { reason, diagnostics: await this.documents.put(diagnostics) };
  }
}
