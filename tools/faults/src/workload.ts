import { isTemporaryFailure } from '@pawl/api-client';
import { ApiError, isFinalRunStatus, jobTemplateApi, runApi } from '@pawl/contracts';
import { temporaryFolder, type TestCluster } from '@pawl/testing';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const TEMPLATE = 'faults/load';
const PIPELINES = 2;
const PAUSE_MS = 200;

const pipelineFile = (executions: string): string => `
shared:
  template: ${TEMPLATE}@stable
  environment: { EXECUTIONS: ${JSON.stringify(executions)} }
jobs:
  first: { requires: [~commit] }
  left: { requires: [first] }
  right: { requires: [first] }
  join: { requires: [left, right] }
`;

const templateFile = (description: string): string => `
name: ${TEMPLATE}
version: '1.0'
description: ${description}
maintainer: load@example.com
config:
  image: none
  steps:
    - record: echo "$SD_BUILD_ID" >> "$EXECUTIONS"
`;

/** Keeps publishing, tagging and building through all gateways, and remembers what was acknowledged. */
export class Workload {
  readonly pipelineIds: number[] = [];
  /** The description of each acknowledged version. */
  readonly versions = new Map<string, string>();
  /** What the tag may point to: its last acknowledged move, or a later one that got no answer. */
  possibleTags: string[] = [];
  tagMoves = 0;
  readonly runIds: number[] = [];
  /** Each step adds its build's id to this file. */
  readonly executions = path.join(temporaryFolder({ executions: '' }), 'executions');
  /** Requests that failed because something was away. */
  unanswered = 0;
  /** Failures that no fault excuses. */
  readonly surprises: string[] = [];
  private publisherToken = '';
  private attempts = 0;
  private stopped = false;
  private loops: Promise<void>[] = [];

  constructor(private readonly pawl: TestCluster) {}

  async start(): Promise<void> {
    this.publisherToken = await this.pawl.publisherToken();
    await this.publishAndTag();
    while (this.pipelineIds.length < PIPELINES)
      this.pipelineIds.push((await this.pawl.createPipeline(pipelineFile(this.executions))).id);
    this.loops = [
      this.repeat(() => this.publishAndTag()),
      ...this.pipelineIds.map((id) => this.repeat(this.builder(id))),
    ];
  }

  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all(this.loops);
  }

  private async repeat(work: () => Promise<void>): Promise<void> {
    while (!this.stopped) {
      try {
        await work();
      } catch (error) {
        if (isTemporaryFailure(error) && !(error instanceof ApiError && error.statusCode === 500)) this.unanswered += 1;
        else this.surprises.push(String(error));
      }
      await sleep(PAUSE_MS);
    }
  }

  private async publishAndTag(): Promise<void> {
    const description = `attempt ${++this.attempts}`;
    const publisher = this.pawl.nextGateway().withToken(this.publisherToken);
    const { version } = await publisher.call(jobTemplateApi.publish, { body: { yaml: templateFile(description) } });
    this.versions.set(version, description);
    this.possibleTags.push(version);
    await publisher.call(jobTemplateApi.putTag, { params: { name: TEMPLATE, tag: 'stable' }, body: { version } });
    this.possibleTags = [version];
    this.tagMoves += 1;
  }

  /** Starts a run whenever the last has ended, or has taken long, as one does that waits for a lease to run out. */
  private builder(pipelineId: number): () => Promise<void> {
    let last: { id: number; startedAt: number } | undefined;
    return async () => {
      const api = this.pawl.nextGateway();
      const isBusy =
        last &&
        Date.now() - last.startedAt < 15_000 &&
        !isFinalRunStatus((await api.call(runApi.get, { params: { id: last.id } })).status);
      if (isBusy) return;
      const { id } = await api.call(runApi.start, { body: { pipelineId, startFrom: '~commit' } });
      this.runIds.push(id);
      last = { id, startedAt: Date.now() };
    };
  }
}
