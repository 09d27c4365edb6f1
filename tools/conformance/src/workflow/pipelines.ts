import type { ApiClient } from '@pawl/api-client';
import { NO_COMMIT, pipelineApi } from '@pawl/contracts';
import { createHmac, randomUUID } from 'node:crypto';
import { parseDocument } from 'yaml';
import { BareRepository, MAIN } from './bare-repository';
import type { Scenario, Start } from './scenario';

/** Added to the id of a pipeline that a scenario names but does not have, so that it means none. */
const NOWHERE = 1_000_000_000;

export interface LivePipeline {
  id: number;
  repository: BareRepository;
  yaml: string;
}

/** The recordings were made without Screwdriver's queue, so no frozen build in them gives way to a newer one. */
function withoutCollapsing(yaml: string): string {
  if (!yaml.includes('freezeWindows')) return yaml;
  const document = parseDocument(yaml);
  document.setIn(['shared', 'annotations', 'screwdriver.cd/collapseBuilds'], false);
  return document.toString();
}

/** Gives each scenario pipelines of its own on the one server, and plays their Git host. */
export class Pipelines {
  private lastId = 0;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly api: ApiClient,
    private readonly webhookSecret: string,
  ) {}

  /** By their ids in the scenario. The files name each other's real ids, so those are handed out one scenario at a time. */
  create({ pipelines }: Scenario): Promise<Map<number, LivePipeline>> {
    const creating = this.turn.then(async () => {
      const ids = new Map(pipelines.map(({ id }, index) => [id, this.lastId + index + 1]));
      const created = new Map<number, LivePipeline>();
      for (const { id, yaml } of pipelines) {
        const repository = new BareRepository();
        const text = withoutCollapsing(yaml).replace(
          /\bsd@(\d+):/g,
          (_, old: string) => `sd@${ids.get(+old) ?? NOWHERE + +old}:`,
        );
        await repository.commit(MAIN, { 'screwdriver.yaml': text });
        const body = { checkoutUrl: `${repository.url}#main` };
        this.lastId = (await this.api.call(pipelineApi.create, { body })).id;
        if (this.lastId !== ids.get(id))
          throw new Error(`pipeline ${id} got the id ${this.lastId}, not ${ids.get(id)}`);
        created.set(id, { id: this.lastId, repository, yaml: text });
      }
      return created;
    });
    this.turn = creating.catch(() => undefined);
    return creating;
  }

  /** Commits the changed files, and tells Pawl as GitHub would. */
  async announce({ repository, yaml }: LivePipeline, { from, pr, cause, changedFiles = [] }: Start): Promise<void> {
    const [kind, name] = from.split(/:(.*)/s);
    // Any of them may be the pipeline's own file.
    const files = Object.fromEntries(changedFiles.map((file) => [file, `${yaml}\n# ${randomUUID()}\n`]));
    const origin = { id: 1, clone_url: repository.url };
    const send = (event: string, payload: object): Promise<void> =>
      this.deliver(event, {
        ...payload,
        sender: { login: 'tester' },
        repository: { ...origin, default_branch: 'main' },
      });

    if (pr !== undefined) {
      const base = name ?? 'main';
      if (!repository.heads.has(`refs/heads/${base}`)) await repository.commit(`refs/heads/${base}`, {});
      // The files are all that the pull request changes, whatever an earlier step put into it.
      const sha = await repository.commit(`refs/pull/${pr}/head`, files, cause, `refs/heads/${base}`);
      const sides = { head: { ref: 'topic', sha, repo: origin }, base: { ref: base, repo: origin } };
      return send('pull_request', {
        action: 'opened',
        pull_request: { id: pr, number: pr, title: 'a change', ...sides },
      });
    }
    const ref = kind === '~commit' ? `refs/heads/${name ?? 'main'}` : `refs/tags/${name ?? 'v1'}`;
    const before = kind === '~commit' ? (repository.heads.get(ref) ?? repository.heads.get(MAIN)) : NO_COMMIT;
    const after = await repository.commit(ref, files, cause);
    if (kind !== '~release') return send('push', { ref, before, after });
    return send('release', { action: 'published', release: { id: 1, tag_name: name ?? 'v1', name: name ?? 'v1' } });
  }

  private async deliver(event: string, payload: object): Promise<void> {
    const body = JSON.stringify(payload);
    const signature = `sha256=${createHmac('sha256', this.webhookSecret).update(body).digest('hex')}`;
    const headers = { 'content-type': 'application/json', 'x-github-event': event, 'x-hub-signature-256': signature };
    const response = await fetch(`${this.api.origin}/v4/webhooks`, { method: 'POST', headers, body });
    const answer = await response.text();
    if (!response.ok) throw new Error(`the webhook was answered with ${response.status}: ${answer}`);
  }
}
