import { buildApi, isFinalRunStatus, runApi } from '@pawl/contracts';
import { startGitHost, startPawl, type TestPawl, until } from '@pawl/testing';
import { randomBytes } from 'node:crypto';
import { Actors } from './actors';
import { amend, type Departure } from './departure';
import { generalDeparture, withoutHostPrefix } from './departures/general';
import { PLAIN_USER_NAMES } from './departures/reasons';
import type { KnownFields } from './known-fields';
import { judgeCommand, playCommand } from './replay-command';
import { judgeAnswer } from './replay-exchange';
import { send } from './send';
import { type Client, type CommandStep, type Exchange, requestOf, type Story } from './story';
import { StoryRepositories } from './story-repositories';

/** How long a read may lag behind: one service learns of another's changes through events. */
const PATIENCE_MS = 30_000;

export interface Verdict {
  step: number;
  request: string;
  failure?: string;
  departure?: string;
}

/** Plays a story against a new server. With Pawl's commands as the client, only the commands are judged. */
export async function replay(
  story: Story,
  client: Client,
  departures: Departure[],
  knownFields: KnownFields,
): Promise<Verdict[]> {
  const host = await startGitHost();
  const repositories = new StoryRepositories(host);
  const secret = randomBytes(32).toString('hex');
  let pawl: TestPawl | undefined;
  try {
    pawl = await startPawl({
      executor: 'none',
      env: { PAWL_SECRET: secret, PAWL_GUEST_ACCESS: 'true', ...repositories.environment() },
    });
    const actors = new Actors(pawl, secret);
    await actors.createUsers();
    const player = new Player(pawl, actors, repositories, client, knownFields);
    const verdicts: Verdict[] = [];
    for (const [index, step] of story.steps.entries()) {
      const listed = departures.find((each) => each.step === index + 1 && (each.client ?? client) === client);
      if ('repo' in step) repositories.put(step);
      else {
        const verdict = await player.play(step, listed).catch((error: Error) => ({ failure: error.message }));
        if (client === 'original' || 'run' in step)
          verdicts.push({ step: index + 1, request: requestOf(step), ...verdict });
      }
    }
    const strays = departures.filter(({ step }) => !('as' in (story.steps[step - 1] ?? {})));
    return [
      ...verdicts,
      ...strays.map(({ step, request }) => ({ step, request, failure: 'no such step to depart from' })),
    ];
  } finally {
    await pawl?.server.stop();
    await host.stop();
  }
}

class Player {
  private readonly saved = new Map<string, string>();

  constructor(
    private readonly pawl: TestPawl,
    private readonly actors: Actors,
    private readonly repositories: StoryRepositories,
    private readonly client: Client,
    private readonly knownFields: KnownFields,
  ) {}

  async play(step: Exchange | CommandStep, listed?: Departure): Promise<Pick<Verdict, 'failure' | 'departure'>> {
    if (listed && !requestOf(step).startsWith(listed.request))
      return { failure: `its departure is for ${listed.request}` };
    const recorded = this.filledIn(step);
    const departure = listed ?? ('run' in recorded ? undefined : generalDeparture(recorded));
    const unprefixed = withoutHostPrefix(recorded);
    const expected = departure ? amend(unprefixed, departure.expect) : unprefixed;
    const judge = await this.perform(expected);
    const problems = judge(expected);
    if (problems.length > 0) return { failure: problems.slice(0, 8).join('; ') };
    if (judge(recorded).length > 0) return { departure: departure?.because ?? PLAIN_USER_NAMES };
    return listed ? { failure: 'it matches the recording, so its departure is not needed' } : {};
  }

  /** Gives a function that lists how the outcome differs from a step. */
  private async perform(step: Exchange | CommandStep): Promise<(expected: Exchange | CommandStep) => string[]> {
    const { url } = this.pawl.server;
    const token = await this.actors.tokenOf(step.as);
    if ('run' in step) {
      const outcome = await playCommand(step, this.client, url, token);
      return (expected) => judgeCommand(expected as CommandStep, outcome);
    }

    const reserved = this.knownFields.of(step);
    let answer = await send(url, token, step);
    if (step.method === 'GET' && judgeAnswer(step, answer, reserved).length > 0) {
      const agrees = async (): Promise<boolean> =>
        judgeAnswer(step, (answer = await send(url, token, step)), reserved).length === 0;
      await until(agrees, PATIENCE_MS).catch(() => undefined);
    }
    const { id, name = '', value } = answer.body as { id?: number; name?: string; value?: string };
    if (step.save && value) this.saved.set(step.save, value);
    if (answer.status === 201 && id) {
      if (step.path === '/v4/pipelines') await this.actors.mirrorRights(id, this.repositories.isPrivate(name));
      if (step.path === '/v4/events') await this.planned(id);
    }
    return (expected) => judgeAnswer(expected as Exchange, answer, reserved);
  }

  /** The stories count on a run having its first builds, and their ids, before the next step. */
  private async planned(id: number): Promise<void> {
    const { api } = this.pawl;
    await until(
      async () =>
        (await api.call(buildApi.ofRun, { params: { id } })).length > 0 ||
        isFinalRunStatus((await api.call(runApi.get, { params: { id } })).status),
    );
  }

  private filledIn<Step>(step: Step): Step {
    const values = new Map([...this.saved, ['origin', this.pawl.server.url]]);
    const text = JSON.stringify(step).replace(/<(\w+)>/g, (whole, name: string) => values.get(name) ?? whole);
    return JSON.parse(this.repositories.withRealHashes(text)) as Step;
  }
}
